import type { GalleryEntry } from "./entry";

export const controlGallery: GalleryEntry[] = [];
