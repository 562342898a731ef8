import { basicGallery } from "./basic";
import { classicGallery } from "./classic";
import { controlGallery } from "./control";
import { eigenGallery } from "./eigen";
import type { GalleryEntry } from "./entry";
import { functionsGallery } from "./functions";
import { nonlinearGallery } from "./nonlinear";
import { operatorsGallery } from "./operators";

export const gallery: readonly GalleryEntry[] = [
  ...basicGallery,
  ...classicGallery,
  ...eigenGallery,
  ...nonlinearGallery,
  ...functionsGallery,
  ...operatorsGallery,
  ...controlGallery,
];
