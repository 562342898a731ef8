import type { GalleryEntry } from "./entry";

export const classicGallery: GalleryEntry[] = [];
