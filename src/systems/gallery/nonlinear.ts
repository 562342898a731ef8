import type { GalleryEntry } from "./entry";

export const nonlinearGallery: GalleryEntry[] = [];
