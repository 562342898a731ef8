import type { GalleryEntry } from "./entry";

export const eigenGallery: GalleryEntry[] = [];
