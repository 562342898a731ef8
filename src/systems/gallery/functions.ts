import type { GalleryEntry } from "./entry";

export const functionsGallery: GalleryEntry[] = [];
