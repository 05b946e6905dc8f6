// Carried values on their way out.
import type { CarriedColumn, Cell } from "./table.js";

/** JSON in which a 64-bit integer keeps all its digits. */
export function cellJson(cell: Cell | undefined): string {
  if (typeof cell === "bigint") return String(cell);
  if (typeof cell !== "object" || cell === null) return JSON.stringify(cell ?? null);
  if (Symbol.iterator in cell) return `[${Array.from(cell as Iterable<Cell>, cellJson).join(",")}]`;
  const members = Object.entries(cell).map(([key, value]) => `${JSON.stringify(key)}:${cellJson(value as Cell)}`);
  return `{${members.join(",")}}`;
}

export function cellText(cell: Cell): string {
  return cell === null ? "" : typeof cell === "object" ? cellJson(cell) : String(cell);
}

/** Names for formats in which each must be present and differ: the carried columns', then the vector's. */
export function distinctNames(carried: readonly CarriedColumn[], vectorName: string | undefined): string[] {
  const taken = new Set<string>();
  return [...carried.map(({ name }) => name || "index"), vectorName || "embedding"].map((name) => {
    let distinct = name;
    for (let copy = 2; taken.has(distinct); copy++) distinct = `${name}_${copy}`;
    taken.add(distinct);
    return distinct;
  });
}
