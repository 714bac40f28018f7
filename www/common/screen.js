// How finely to draw.

let magnification = 1;

/** For a page that shows its figure larger than it is laid out. @param {number} scale */
export function setMagnification(scale) {
  magnification = scale;
}

/** Device pixels to a CSS pixel of a figure. */
export function pixelRatio() {
  return devicePixelRatio * magnification;
}
