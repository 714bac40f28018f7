// Records a run, with an encoder that is loaded only now.

import { h } from "../../common/dom.js";
import { download } from "../../page/page.js";
import { film } from "./frames.js";

/**
 * @typedef {object} Encoder
 * @property {(frame: number) => Promise<void>} add takes what the canvas holds
 * @property {() => Promise<{ bytes: BlobPart, extension: string, type: string }>} finish
 * @property {() => Promise<void>} cancel
 */

/**
 * @param {import("../../figure/figure.js").Figure} figure @param {string} kind `gif` or `video`
 * @param {(share: number) => void} report @param {AbortSignal} signal
 */
export async function record(figure, kind, report, signal) {
  const { SIZE, FRAMES, start } = await (kind === "gif" ? import("./gif.js") : import("./video.js"));
  const context = h("canvas", { width: SIZE[0], height: SIZE[1] }).getContext("2d", { willReadFrequently: true });
  if (!context) throw new Error("the browser would not draw on a canvas");
  const encoder = await start(context);
  try {
    for await (const frame of film(figure, context, FRAMES, signal)) {
      await encoder.add(frame);
      report((frame + 1) / FRAMES);
    }
  } catch (error) {
    await encoder.cancel();
    if (signal.aborted) return;
    throw error;
  }
  const { bytes, extension, type } = await encoder.finish();
  download(`apde-run.${extension}`, bytes, type);
}
