// Writes frames as a GIF that loops.

import { GIFEncoder, applyPalette, quantize } from "gifenc";

export const [SIZE, FRAMES] = [[720, 405], 90];
const [DELAY_MS, LAST_DELAY_MS, COLOURS] = [100, 2000, 63];

/** @param {CanvasRenderingContext2D} context @returns {Promise<import("./record.js").Encoder>} */
export async function start(context) {
  const gif = GIFEncoder();
  /** @type {Uint32Array | undefined} */
  let before;
  return {
    async add(k) {
      const { data, width, height } = context.getImageData(0, 0, SIZE[0], SIZE[1]);
      const [palette, pixels] = [quantize(data, COLOURS), new Uint32Array(data.buffer)];
      // A pixel that has not changed is left clear, which packs far better.
      const indices = applyPalette(data, palette).map((index, at) =>
        pixels[at] === before?.[at] ? palette.length : index,
      );
      const delay = k === FRAMES - 1 ? LAST_DELAY_MS : DELAY_MS;
      const options = {
        palette: [...palette, [0, 0, 0]],
        delay,
        transparent: k > 0,
        transparentIndex: palette.length,
        dispose: 1,
      };
      gif.writeFrame(indices, width, height, options);
      before = pixels;
    },
    async finish() {
      gif.finish();
      return { bytes: gif.bytes(), extension: "gif", type: "image/gif" };
    },
    async cancel() {},
  };
}
