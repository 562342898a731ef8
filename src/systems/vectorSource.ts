// A vector as the user wrote it: a name, a formula on the system's mesh, or anything that gives a matrix.
import { existsSync } from "node:fs";
import * as cx from "../linalg/complex";
import { Dense } from "../linalg/dense/dense";
import { Random } from "../linalg/random";
import { at } from "../report/inputError";
import { splitReference } from "./dataFiles";
import * as fields from "./fields";
import { evaluate } from "./formula/evaluate";
import { type Formula, parseFormula } from "./formula/parse";
import { isSizeless, MatrixSource, type Origin, shapeOf } from "./matrixSource";
import { orderOf } from "./splitForm";
import type { Mesh, System } from "./types";

const NAMED = /^(ones|zeros|random|e[1-9]\d*)$/;
const FILE_NAME = /#|\.[a-z]\w*$/i;
const COORDINATES = ["x", "y", "z"];

export class VectorSource extends MatrixSource {
  private formula?: Formula;

  override async load(origin: Origin): Promise<void> {
    this.place = origin.place;
    const { written } = this;
    const isText = typeof written === "string";
    if (isText && (NAMED.test(written) || isSizeless(written))) return;
    const isFormula = isText && !FILE_NAME.test(written) && !existsSync(splitReference(written, origin.folder).file);
    const text = isFormula ? written : (written as { formula?: unknown } | null)?.formula;
    if (text === undefined) return super.load(origin);
    this.formula = at(this.place, () => parseFormula(String(text), [...COORDINATES, "k", "n"]));
  }

  private sample(formula: Formula, size: number, mesh?: Mesh): Dense {
    const axes = mesh?.axes ?? [];
    return Dense.from(size, 1, (index) => {
      let rest = index;
      const point = COORDINATES.map((_, axis) => {
        if (!axes[axis]) return NaN;
        const coordinate = axes[axis][rest % axes[axis].length];
        rest = Math.floor(rest / axes[axis].length);
        return coordinate;
      });
      const value = evaluate(formula, ...point, index + 1, size);
      if (cx.isFinite(value)) return value;
      const known = [...COORDINATES.slice(0, axes.length), "k (the index)", "n"].join(", ");
      return this.refuse(`The formula has no finite value at entry ${index + 1}. On this system it may use ${known}.`);
    });
  }

  /** A vector of the system's order, or of the given length. */
  vector(of: System | number): Dense {
    const size = typeof of === "number" ? of : orderOf(of);
    if (this.formula) return this.sample(this.formula, size, typeof of === "number" ? undefined : of.mesh);
    if (this.loaded) {
      if (this.loaded.rows * this.loaded.cols !== size)
        this.refuse(`This is ${shapeOf(this.loaded)}, but the system needs a vector of ${size} entries.`);
      return this.loaded.toDense().clone().reshape(size, 1);
    }
    if (isSizeless(this.written)) return this.matrix(size, 1).toDense();
    const name = String(this.written);
    if (name === "random") return new Random().matrix(size);
    if (name === "ones" || name === "zeros")
      return new Dense(size, 1, Dense.zeros(size).re.fill(name === "ones" ? 1 : 0));
    const index = Number(name.slice(1));
    return index <= size
      ? Dense.unit(size, index - 1)
      : this.refuse(`There is no unit vector ${name} of length ${size}.`);
  }
}

export const vectorField = (): fields.Field<VectorSource> =>
  fields.field({ allOf: [{ $ref: "#/definitions/vector" }], expects: "a vector", isData: true }, (written) => {
    const entries = typeof written === "string" ? written.split(",") : [];
    return new VectorSource(entries.length > 1 && entries.every(fields.toScalar) ? entries : written);
  });
