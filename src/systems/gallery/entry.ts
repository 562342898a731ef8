import type { z } from "zod";
import type { Matrix } from "../../linalg/matrix";
import type { Mesh } from "../types";

export interface GalleryMatrix {
  matrix: Matrix;
  mesh?: Mesh;
}

/** A matrix that a system file can name: { "gallery": name, …parameters }. */
export interface GalleryEntry<Shape extends z.ZodRawShape = z.ZodRawShape> {
  name: string;
  description: string;
  parameters: Shape;
  build(parameters: z.output<z.ZodObject<Shape>>): Matrix | GalleryMatrix;
}

export function galleryEntry<Shape extends z.ZodRawShape>(entry: GalleryEntry<Shape>): GalleryEntry {
  return entry;
}
