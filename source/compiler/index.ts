export function compile(): void {
  // The plain stages do it all.
}
