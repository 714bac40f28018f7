// Bundles the npm package's scripts and types. The wasm is inside the script, so no bundler needs telling about it.

import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { writeNotices } from "./notices.js";
import { ROOT, run, tool } from "./shell.js";
import { BUNDLING, SCRIPTS_AS_TEXT, STYLES_AS_TEXT } from "./site.js";

export async function buildPackage() {
  const [folder, types] = [join(ROOT, "pkg"), join(ROOT, "build/types")];
  rmSync(folder, { recursive: true, force: true });
  const { metafile } = await build({
    ...BUNDLING,
    entryPoints: { index: "www/api/index.js", element: "www/element/apde-playground.js" },
    outdir: folder,
    metafile: true,
    splitting: true,
    minifyIdentifiers: false,
    define: { HAS_PAGES: "false" },
    loader: { ".wasm": "binary" },
    plugins: [STYLES_AS_TEXT, SCRIPTS_AS_TEXT],
  });
  writeNotices(folder, [metafile]);
  const emit = [
    "--allowJs",
    "--declaration",
    "--emitDeclarationOnly",
    "--noCheck",
    "--target",
    "es2022",
    "--module",
    "nodenext",
    "--types",
    "node",
  ];
  run([
    ...tool("typescript/bin/tsc"),
    "www/api/index.js",
    "www/element/apde-playground.js",
    ...emit,
    "--rootDir",
    ".",
    "--outDir",
    types,
  ]);
  for (const [from, path] of [
    [types, "api/index.d.ts"],
    [types, "api/ask-tell.d.ts"],
    [types, "element/apde-playground.d.ts"],
    [ROOT, "api/types.d.ts"],
  ]) {
    mkdirSync(join(folder, path, ".."), { recursive: true });
    copyFileSync(join(from, "www", path), join(folder, path));
  }
}
