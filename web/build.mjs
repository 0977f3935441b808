// Bundles each script in src/pages, and all of static/css as one sheet, into static/bundle.
// Names carry a hash of the content. Text is stored gzipped, which is how nearly every browser asks for it.
import { mkdir, readdir, readFile, rm, writeFile } from "node:fs/promises";
import { basename, extname, join } from "node:path";
import { fileURLToPath } from "node:url";
import { gzipSync } from "node:zlib";
import { build } from "esbuild";

const web = fileURLToPath(new URL(".", import.meta.url));
const bundle = join(web, "static", "bundle");
const sheets = join(web, "static", "css");

const common = {
  absWorkingDir: web,
  outdir: bundle,
  bundle: true,
  minify: true,
  metafile: true,
  write: false,
  entryNames: "[name]-[hash]",
  chunkNames: "chunk-[hash]",
  assetNames: "[name]-[hash]",
  publicPath: "/static",
  logLevel: "warning",
};

/** MiniZinc's worker is started from its address, so it is copied like its WebAssembly and its library. */
const copyWorker = {
  name: "copy-worker",
  setup: ({ onLoad }) =>
    onLoad({ filter: /minizinc-worker\.js$/ }, async ({ path }) => ({
      contents: await readFile(path),
      loader: "file",
    })),
};

const scripts = await build({
  ...common,
  entryPoints: ["src/pages/*.ts"],
  format: "esm",
  target: "es2023",
  splitting: true,
  loader: { ".wasm": "file", ".data": "file" },
  plugins: [copyWorker],
});

const imports = (await readdir(sheets)).sort().map((name) => `@import "./${name}";`);
const styles = await build({
  ...common,
  entryNames: "style-[hash]",
  stdin: { contents: ["@layer base, components;", ...imports].join("\n"), resolveDir: sheets, loader: "css" },
  loader: { ".svg": "dataurl", ".woff2": "file" },
});

/** The output with every chunk that it imports at once, so that a page can ask for them all together. */
function withImports(path) {
  const direct = scripts.metafile.outputs[path].imports.filter(({ kind }) => kind === "import-statement");
  return [basename(path), ...direct.flatMap((chunk) => withImports(`static/bundle/${basename(chunk.path)}`))];
}

const manifest = { style: basename(styles.outputFiles.find(({ path }) => path.endsWith(".css")).path), pages: {} };
for (const [path, { entryPoint }] of Object.entries(scripts.metafile.outputs)) {
  if (entryPoint?.startsWith("src/pages/")) {
    manifest.pages[basename(entryPoint, ".ts")] = [...new Set(withImports(path))];
  }
}

await rm(bundle, { recursive: true, force: true });
await mkdir(bundle);
await writeFile(join(bundle, "manifest.json"), JSON.stringify(manifest));
for (const { path, contents } of [...scripts.outputFiles, ...styles.outputFiles]) {
  await (extname(path) === ".woff2"
    ? writeFile(path, contents)
    : writeFile(`${path}.gz`, gzipSync(contents, { level: extname(path) === ".wasm" ? 6 : 9 })));
}
