/** What the user calls something that MiniZinc has renamed, and its index ranges if it is an array. */
interface Original {
  name: string;
  ranges: string | undefined;
}

const declaration =
  /^(?:array \[[^\n]*?\] of )?[a-z ]+: (\w+|'[^'\n]+') = (?:array\dd\(((?:-?\d+\.\.-?\d+,)+))?(\w+)\)?;$/gm;
const generated = /^X_INTRODUCED_\d+_$/;

/**
 * MiniZinc 2.10 flattens every array to one dimension that starts at 1, often under a generated name. Its output
 * model undoes that, with lines such as `array [R,C] of int: x = array2d(0..1,1..2,X_INTRODUCED_16_);`.
 * This writes those names and shapes back into the FlatZinc, and drops the compiler's heading.
 */
export function restoreNames(flatzinc: string, outputModel: string): string {
  const originals = new Map<string, Original>();
  const taken = new Set(flatzinc.match(/(?<=: )[A-Za-z_]\w*(?= ?(?:::|=|;))/g));
  for (const [, written = "", ranges, flat = ""] of outputModel.matchAll(declaration)) {
    const name = written
      .replace(/^'|'$/g, "")
      .replace(/\W/g, "_")
      .replace(/^(?=\d)/, "_");
    if (!generated.test(flat) || originals.has(flat) || taken.has(name) || generated.test(name)) continue;
    taken.add(name);
    originals.set(flat, { name, ranges: ranges?.slice(0, -1) });
  }
  return flatzinc
    .replace(/^(?:%.*\n)+\n*/, "")
    .replace(
      /\b(X_INTRODUCED_\d+_)( ?::[^=;\n]*output_array\(\[[^\]]*\]\))?/g,
      (whole, flat: string, annotations = "") => {
        const original = originals.get(flat);
        if (!original) return whole;
        return (
          original.name +
          (original.ranges ? annotations.replace(/\[[^\]]*\]\)$/, `[${original.ranges}])`) : annotations)
        );
      },
    );
}
