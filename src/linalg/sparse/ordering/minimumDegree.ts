// Approximate minimum degree (Amestoy, Davis and Duff, SIAM J. Matrix Anal. Appl. 17, 1996).
// An eliminated node becomes an element: the list of the variables that it joins into a clique. A variable lists its
// elements first, then its variables. Variables with equal lists merge, and `weight` counts the members.
import type { Graph } from "./graph";

const NONE = -1;

/** The variables of each degree, doubly linked. */
class DegreeLists {
  private readonly first: Int32Array;
  private readonly next: Int32Array;
  private readonly previous: Int32Array;
  private lowest = 0;

  constructor(size: number) {
    this.first = new Int32Array(size + 1).fill(NONE);
    this.next = new Int32Array(size);
    this.previous = new Int32Array(size);
  }

  insert(node: number, degree: number): void {
    const head = this.first[degree];
    if (head !== NONE) this.previous[head] = node;
    this.next[node] = head;
    this.previous[node] = NONE;
    this.first[degree] = node;
    if (degree < this.lowest) this.lowest = degree;
  }

  remove(node: number, degree: number): void {
    const before = this.previous[node];
    const after = this.next[node];
    if (after !== NONE) this.previous[after] = before;
    if (before !== NONE) this.next[before] = after;
    else this.first[degree] = after;
  }

  takeLowest(): number {
    while (this.first[this.lowest] === NONE) this.lowest++;
    const node = this.first[this.lowest];
    this.remove(node, this.lowest);
    return node;
  }
}

class QuotientGraph {
  readonly order: Int32Array;
  ordered = 0;
  private lists: Int32Array;
  private used: number;
  private readonly start: Int32Array;
  private readonly length: Int32Array;
  private readonly elementCount: Int32Array;
  /** Negated while the variable belongs to the newest element; zero once it is merged or eliminated. */
  private readonly weight: Int32Array;
  /** A variable's approximate degree, an element's total weight. */
  private readonly degree: Int32Array;
  /** For an element, `stamp` plus its weight outside the newest element; zero once it is absorbed. */
  private readonly mark: Float64Array;
  private stamp = 2;
  private readonly byDegree: DegreeLists;
  private readonly hash: Int32Array;
  private readonly firstWithHash: Int32Array;
  private readonly nextWithHash: Int32Array;
  /** The members of a merged variable form a ring. */
  private readonly nextMember: Int32Array;

  constructor(
    { size, start, neighbours }: Graph,
    private readonly held: Uint8Array,
  ) {
    const integers = (): Int32Array => new Int32Array(size);
    this.used = neighbours.length;
    this.lists = new Int32Array(2 * (this.used + size));
    this.lists.set(neighbours);
    this.order = integers();
    this.start = start.slice(0, size);
    this.length = integers();
    this.elementCount = integers();
    this.weight = integers().fill(1);
    this.degree = integers();
    this.mark = new Float64Array(size).fill(1);
    this.byDegree = new DegreeLists(size);
    this.hash = integers();
    this.firstWithHash = integers().fill(NONE);
    this.nextWithHash = integers();
    this.nextMember = integers();
    for (let node = 0; node < size; node++) {
      this.nextMember[node] = node;
      this.degree[node] = this.length[node] = start[node + 1] - start[node];
      if (!held[node]) this.byDegree.insert(node, this.degree[node]);
    }
  }

  eliminateNext(): void {
    const pivot = this.byDegree.takeLowest();
    this.emit(pivot);
    const from = this.formElement(pivot);
    const to = this.used;
    this.measureElements(from, to);
    for (let k = from; k < to; k++) this.updateVariable(this.lists[k], pivot);
    this.stamp += this.order.length + 1;
    for (let k = from; k < to; k++) if (this.weight[this.lists[k]] < 0) this.mergeEqualVariables(this.lists[k]);
    this.finishElement(pivot, from, to);
  }

  private emit(variable: number): void {
    let member = variable;
    do this.order[this.ordered++] = member;
    while ((member = this.nextMember[member]) !== variable);
    this.weight[variable] = 0;
  }

  /** Appends the pivot's neighbours as a new list, absorbs its elements, and returns where the list begins. */
  private formElement(pivot: number): number {
    if (this.used + this.order.length > this.lists.length) {
      const larger = new Int32Array(2 * this.lists.length);
      larger.set(this.lists);
      this.lists = larger;
    }
    const { lists, start, length } = this;
    const from = this.used;
    const firstVariable = start[pivot] + this.elementCount[pivot];
    for (let k = start[pivot]; k < firstVariable; k++) {
      const element = lists[k];
      this.collect(start[element], start[element] + length[element]);
      this.mark[element] = 0;
    }
    this.collect(firstVariable, start[pivot] + length[pivot]);
    return from;
  }

  private collect(from: number, to: number): void {
    const { lists, weight } = this;
    for (let k = from; k < to; k++) {
      const variable = lists[k];
      if (weight[variable] <= 0) continue;
      weight[variable] = -weight[variable];
      lists[this.used++] = variable;
      if (!this.held[variable]) this.byDegree.remove(variable, this.degree[variable]);
    }
  }

  private measureElements(from: number, to: number): void {
    const { lists, start, elementCount, mark, stamp, degree } = this;
    for (let k = from; k < to; k++) {
      const variable = lists[k];
      const negatedWeight = this.weight[variable];
      for (let p = start[variable], end = p + elementCount[variable]; p < end; p++) {
        const element = lists[p];
        if (mark[element] >= stamp) mark[element] += negatedWeight;
        else if (mark[element] !== 0) mark[element] = stamp + degree[element] + negatedWeight;
      }
    }
  }

  /** Prunes the variable's list, adds the new element to it, and bounds its degree outside that element. */
  private updateVariable(variable: number, pivot: number): void {
    const { lists, mark, weight, stamp } = this;
    const first = this.start[variable];
    let kept = first;
    let outside = 0;
    let hash = 0;
    let p = first;
    for (const end = first + this.elementCount[variable]; p < end; p++) {
      const element = lists[p];
      if (mark[element] <= stamp) mark[element] = 0;
      else {
        outside += (mark[element] - stamp) | 0;
        hash = (hash + (lists[kept++] = element)) & 0x3fffffff;
      }
    }
    const firstVariable = kept;
    for (const end = first + this.length[variable]; p < end; p++) {
      const other = lists[p];
      if (weight[other] <= 0) continue;
      outside += weight[other];
      hash = (hash + (lists[kept++] = other)) & 0x3fffffff;
    }
    if (outside === 0 && !this.held[variable]) return this.emit(variable);
    // The pivot or one of its elements has left the list, so there is room.
    lists[kept] = lists[firstVariable];
    lists[firstVariable] = lists[first];
    lists[first] = pivot;
    this.length[variable] = kept + 1 - first;
    this.elementCount[variable] = firstVariable + 1 - first;
    this.degree[variable] = Math.min(this.degree[variable], outside);
    this.hash[variable] = hash %= this.order.length;
    this.nextWithHash[variable] = this.firstWithHash[hash];
    this.firstWithHash[hash] = variable;
  }

  /** Merges the variables with equal lists among those that share this one's hash. */
  private mergeEqualVariables(sample: number): void {
    const { lists, start, length, mark, weight, nextWithHash, nextMember, elementCount, held } = this;
    let variable = this.firstWithHash[this.hash[sample]];
    this.firstWithHash[this.hash[sample]] = NONE;
    for (; variable !== NONE && nextWithHash[variable] !== NONE; variable = nextWithHash[variable]) {
      const stamp = this.stamp++;
      const count = length[variable];
      for (let p = 1; p < count; p++) mark[lists[start[variable] + p]] = stamp;
      for (let before = variable, other; (other = nextWithHash[before]) !== NONE;) {
        let equal = length[other] === count && elementCount[other] === elementCount[variable];
        for (let p = 1; equal && p < count; p++) equal = mark[lists[start[other] + p]] === stamp;
        if (!equal || held[other] !== held[variable]) {
          before = other;
          continue;
        }
        weight[variable] += weight[other];
        weight[other] = 0;
        const second = nextMember[variable];
        nextMember[variable] = nextMember[other];
        nextMember[other] = second;
        nextWithHash[before] = nextWithHash[other];
      }
    }
  }

  private finishElement(pivot: number, from: number, to: number): void {
    const { lists, weight, degree } = this;
    let total = 0;
    let kept = from;
    for (let k = from; k < to; k++) total -= weight[lists[k]];
    const remaining = this.order.length - this.ordered;
    for (let k = from; k < to; k++) {
      const variable = lists[k];
      if (weight[variable] === 0) continue;
      weight[variable] = -weight[variable];
      degree[variable] = Math.min(degree[variable] + total, remaining) - weight[variable];
      if (!this.held[variable]) this.byDegree.insert(variable, degree[variable]);
      lists[kept++] = variable;
    }
    this.start[pivot] = from;
    this.length[pivot] = kept - from;
    degree[pivot] = total;
    this.used = kept;
  }
}

/** An order of elimination that ends with the nodes `last`, as given. Until then they count in the degrees. */
export function minimumDegreeOrder(graph: Graph, last: readonly number[]): Int32Array {
  const held = new Uint8Array(graph.size);
  for (const node of last) held[node] = 1;
  const quotient = new QuotientGraph(graph, held);
  while (quotient.ordered < graph.size - last.length) quotient.eliminateNext();
  quotient.order.set(last, quotient.ordered);
  return quotient.order;
}
