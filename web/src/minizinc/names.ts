/** What the user calls something that MiniZinc has renamed, and its index ranges if it is an array. */
interface Original {
  name: string;
  ranges: string | undefined;
}

const definition = /^[^=\n]*: (\w+|'[^'\n]+') = (.*);$/gm;
const reshaped = /^array\dd\(((?:-?\d+\.\.-?\d+,)+)(.*)\)$/;
/** An optional variable is read from its last argument, which is 0 when it is absent. */
const optional = /^reverse_map_var_opt\(\w+,(\w+)\)$/;
/** An array, a tuple or a record whose members are not nested. */
const listed = /^[[(]\|?([^[(]*?)\|?[\])]$/;
const generated = /^X_INTRODUCED_\d+_$/;

/** Finds the user's name for each generated one. Members of tuples, records and listed arrays become t_1 or r_2_field. */
function originalsOf(outputModel: string, taken: Set<string>): Map<string, Original> {
  const definitions = new Map([...outputModel.matchAll(definition)].map(([, name = "", value = ""]) => [name, value]));
  const originals = new Map<string, Original>();
  const follow = (name: string, written: string): void => {
    const [, ranges, value = written] = reshaped.exec(written) ?? [];
    if (!generated.test(value)) {
      const [, held] = optional.exec(value) ?? [];
      if (held) follow(name, held);
      for (const [at, member] of (listed.exec(value)?.[1]?.split(/[,|]/) ?? []).entries()) {
        const [inner = "", field = at + 1] = member.split(": ").reverse();
        follow(`${name}_${field}`, inner.trim());
      }
    } else if (definitions.has(value)) {
      follow(name, definitions.get(value) ?? "");
    } else if (!originals.has(value) && !taken.has(name) && /^[A-Za-z_]\w*$/.test(name)) {
      taken.add(name);
      originals.set(value, { name, ranges: ranges?.slice(0, -1) });
    }
  };
  for (const [name, value] of definitions) {
    if (!generated.test(name)) follow(name.replace(/^'|'$/g, "").replace(/\W/g, "_"), value);
  }
  return originals;
}

/**
 * MiniZinc 2.10 flattens every array to one dimension that starts at 1, often under a generated name. Its output
 * model undoes that, with lines such as `array [R,C] of int: x = array2d(0..1,1..2,X_INTRODUCED_16_);`.
 * This writes those names and shapes back into the FlatZinc, and drops the compiler's heading.
 */
export function restoreNames(flatzinc: string, outputModel: string): string {
  const originals = originalsOf(outputModel, new Set(flatzinc.match(/(?<=: )[A-Za-z_]\w*(?= ?(?:::|=|;))/g)));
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
