import { type Command, InvalidArgumentError } from "commander";
import { InputError } from "../../base/errors.js";
import { describeAnswer } from "../../inference/drift/answers.js";
import { type DriftResult, drift } from "../../inference/drift/drift.js";
import { parseNumber } from "../../text/numbers.js";
import { runSceneJob } from "../job.js";
import {
  OBSERVED_HELP,
  type ObservationOptions,
  withCarrierOptions,
  withObservationOptions,
} from "../observation-options.js";
import { type CommonOptions, numberFrom, sceneCommand } from "../options.js";
import { readRows } from "../records.js";
import { formatTable } from "../terminal.js";

interface DriftOptions extends CommonOptions, ObservationOptions {
  lag?: Record<string, number>;
  toward?: number;
  lagError?: number;
}

function run(path: string, observed: string[], options: DriftOptions): Promise<void> {
  const { lag: lagsS, lagError: lagErrorS } = options;
  if (observed.length > 0 === (lagsS !== undefined))
    throw new InputError("give either observation files, or --lag LINK=SECONDS for each link");
  if (lagErrorS !== undefined && !lagsS)
    throw new InputError("--lag-error goes with --lag: measured lags have their own");
  return runSceneJob(path, { ...options, inputs: observed }, async (scene) => {
    const result = drift(
      scene,
      lagsS ? { lagsS, lagErrorS } : { echoes: await readRows(observed, options, scene), towardDeg: options.toward },
    );
    const figure = async (): Promise<string> => (await import("../../plot/figures/drift.js")).driftFigure(result);
    return {
      result,
      figure,
      summary: () => summarise(result),
      caveats: result.answers.length > 1 ? [`${result.verdict}.`] : [],
    };
  });
}

const MOST_LISTED = 12;

function summarise({ verdict, answers, lags }: DriftResult): string {
  if (answers.length > 1) {
    const more =
      answers.length > MOST_LISTED
        ? [`and ${answers.length - MOST_LISTED} shorter ones, in the table and the figure`]
        : [];
    const advice = "If you know its rough direction, give --toward. `ionoray fit` also uses the shape of the traces.";
    return [
      `${verdict}.`,
      ...[...answers.slice(0, MOST_LISTED).map(describeAnswer), ...more].map((line) => `  ${line}`),
      advice,
    ].join("\n");
  }
  const rows = lags.map(({ from, to, distanceKm, azimuthDeg, lagS }) => [
    from,
    to,
    ...[distanceKm, azimuthDeg, lagS].map((value) => value.toFixed(0)),
  ]);
  return `${verdict}\n\n${formatTable(["from", "to", "km", "azimuth, °", "lag, s"], rows)}`;
}

function collectLag(text: string, earlier: Record<string, number> = {}): Record<string, number> {
  const cut = text.lastIndexOf("=");
  const [link, lagS] = [text.slice(0, cut).trim(), parseNumber(text.slice(cut + 1))];
  if (cut < 1 || lagS === undefined)
    throw new InvalidArgumentError("Write LINK=SECONDS, such as Vasilsursk-Kazan=240.");
  if (Object.hasOwn(earlier, link)) throw new InvalidArgumentError("That link has a lag already.");
  return { ...earlier, [link]: lagS };
}

export function register(program: Command): void {
  const command = sceneCommand(program, "drift")
    .description("find a disturbance's speed and direction from the lags between three or more links")
    .argument("[observed...]", OBSERVED_HELP)
    .option("--toward <deg>", "of the waves that fit, keep those that go roughly this way", numberFrom(-360, 360))
    .option("--lag <link=seconds>", "in place of observations, when it passed a link; repeatable", collectLag)
    .option("--lag-error <s>", "the standard error of each --lag (default: 30)", numberFrom(0, 1e5));
  withCarrierOptions(withObservationOptions(command)).action(run);
}
