// What the bundler supplies: see scripts/site.js.

/** The file of the worker script. */
declare const WORKER_FILE: string;
/** The folder of the official CEC 2017 data, if the site was built with it. */
declare const DATA_FOLDER: string;
/** False in the npm package, which has no pages to link to. */
declare const HAS_PAGES: boolean;
/** For the service worker: the build's name, its data folder, each file with its hash, and those of the sandbox. */
declare const SITE: { version: string; data: string; files: [path: string, integrity: string][]; sandbox: string[] };

declare module "*.css" {
  const text: string;
  export default text;
}

declare module "*.js?text" {
  const text: string;
  export default text;
}

declare module "*.js?bundled" {
  const text: string;
  export default text;
}

declare module "@jitl/quickjs-wasmfile-release-sync/wasm" {
  const source: string | Uint8Array<ArrayBuffer>;
  export default source;
}

declare module "*.wasm" {
  /** A relative URL in the site, and the bytes themselves in the npm package. */
  const source: string | Uint8Array<ArrayBuffer>;
  export default source;
}

declare module "gifenc" {
  type Palette = number[][];
  export function quantize(rgba: Uint8ClampedArray, colours: number): Palette;
  export function applyPalette(rgba: Uint8ClampedArray, palette: Palette): Uint8Array;
  export function GIFEncoder(): {
    writeFrame(indices: Uint8Array, width: number, height: number, options: object): void;
    finish(): void;
    bytes(): Uint8Array<ArrayBuffer>;
  };
}
