/** Where in a user's input a fault lies. */
export interface Place {
  file?: string;
  line?: number;
  byte?: number;
  /** Path of the scene value at fault, such as `tids[0].amplitude`; the command turns it into a line. */
  key?: string;
}

/** Bad input. The command prints the message alone and exits with status 2. */
export class InputError extends Error {
  override readonly name = "InputError";

  constructor(
    readonly reason: string,
    readonly place: Place = {},
  ) {
    const { file, line, byte, key } = place;
    const fileAndLine = line === undefined ? file : file === undefined ? `line ${line}` : `${file}:${line}`;
    const parts = [fileAndLine, byte === undefined ? undefined : `byte ${byte}`, key, reason];
    super(parts.filter(Boolean).join(": "));
  }
}
