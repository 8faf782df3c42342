// c(x) with x running downwards. What is painted beside it is laid out as usual, and then mirrored.

import { $ } from "../base/dom.js";
import { onAnswer, view } from "../connection/connection.js";
import { figureView } from "./figures.js";

export const isDownwards = () => view.on.includes("downwards");

/** The scales of x and of c, and the plot's box with x from left to right, if it is drawn. */
export function profileFrame() {
  const frame = figureView("profile")?.frame;
  if (!frame) return undefined;
  const { x_scale, y_scale, bbox } = frame;
  const { left, right, top, bottom } = bbox;
  return isDownwards()
    ? { along: y_scale, level: x_scale, box: { left: top, right: bottom, top: left, bottom: right } }
    : { along: x_scale, level: y_scale, box: { left, right, top, bottom } };
}

/**
 * Exchanges the pen's x and y if need be. A second call undoes that, as text needs.
 * @param {CanvasRenderingContext2D} pen
 */
export function turnPen(pen) {
  if (isDownwards()) pen.transform(0, 1, 1, 0, 0, 0);
}

/**
 * The pointer's place along x and across it.
 * @param {MouseEvent} event
 */
export const alongAndAcross = ({ offsetX, offsetY }) => (isDownwards() ? [offsetY, offsetX] : [offsetX, offsetY]);

export function startDepth() {
  onAnswer(({ changed }) => {
    if (changed.on) document.documentElement.classList.toggle("downwards", isDownwards());
    $("#downwards").hidden = !view.may_run_downwards;
  });
}
