/** Gives a name the same colour in all the charts of a Report, as far as each chart's colours stay distinct. */
export class Palette {
  private readonly known = new Map<string, string>();

  /** A colour for each name; new names take the free ones in order. */
  assign(names: string[], colours: string[]): Map<string, string> {
    const chosen = new Map<string, string>();
    const isFree = (colour: string): boolean => ![...chosen.values()].includes(colour);
    for (const name of names) {
      const colour = this.known.get(name);
      if (colour && isFree(colour)) chosen.set(name, colour);
    }
    names.forEach((name, index) => {
      if (!chosen.has(name)) chosen.set(name, colours.find(isFree) ?? colours[index % colours.length]);
      if (!this.known.has(name)) this.known.set(name, chosen.get(name)!);
    });
    return chosen;
  }
}
