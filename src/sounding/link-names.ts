import { InputError, type Place } from "../base/errors.js";
import type { Link } from "../scene/types.js";
import { quote } from "../text/words.js";
import { meantName } from "../validation/parts.js";

const fold = (name: string): string =>
  name.normalize("NFD").replace(/\p{M}/gu, "").replace(/\s+/g, " ").trim().toLowerCase();

/** The link of that name, whatever its case, accents and spacing. */
export function linkNamed(links: readonly Link[], name: string): Link | undefined {
  return links.find((link) => link.name === name) ?? links.find((link) => fold(link.name) === fold(name));
}

export function findLink(links: readonly Link[], name: string, place: Place = {}): Link {
  const link = linkNamed(links, name);
  if (link) return link;
  const names = links.map((each) => each.name);
  const meant = meantName(name, names);
  const hint = meant ? `did you mean ${quote(meant)}?` : `it has ${names.map((each) => quote(each)).join(", ")}`;
  throw new InputError(`the scene has no link ${quote(name)}; ${hint}`, place);
}
