// Writes frames as a video: MP4, which every slide program takes, or WebM where the browser cannot make that.

import {
  BufferTarget,
  CanvasSource,
  Mp4OutputFormat,
  Output,
  Quality,
  WebMOutputFormat,
  getFirstEncodableVideoCodec,
} from "mediabunny";

export const [SIZE, FRAMES] = [[1280, 720], 300];
const FRAME_RATE = 25;

/** @param {CanvasRenderingContext2D} context @returns {Promise<import("./record.js").Encoder>} */
export async function start({ canvas }) {
  const quality = new Quality("high");
  const codec = await getFirstEncodableVideoCodec(["avc", "vp8", "vp9"], {
    width: SIZE[0],
    height: SIZE[1],
    quality,
  });
  if (!codec) throw new Error("this browser cannot make a video here; make a GIF instead");
  const format = codec === "avc" ? new Mp4OutputFormat({ fastStart: "in-memory" }) : new WebMOutputFormat();
  const [output, source] = [
    new Output({ format, target: new BufferTarget() }),
    new CanvasSource(canvas, { codec, quality }),
  ];
  output.addVideoTrack(source, { frameRate: FRAME_RATE });
  await output.start();
  return {
    add: (k) => source.add(k / FRAME_RATE, 1 / FRAME_RATE),
    async finish() {
      await output.finalize();
      return { bytes: output.target.buffer ?? "", extension: format.fileExtension.slice(1), type: format.mimeType };
    },
    cancel: () => output.cancel(),
  };
}
