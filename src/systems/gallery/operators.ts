import type { GalleryEntry } from "./entry";

export const operatorsGallery: GalleryEntry[] = [];
