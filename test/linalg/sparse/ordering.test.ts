import assert from "node:assert/strict";
import { forEachNonzero } from "../../../src/linalg/matrix";
import { Random } from "../../../src/linalg/random";
import { matchRows } from "../../../src/linalg/sparse/matching";
import { nestedSeparators } from "../../../src/linalg/sparse/ordering/dissection";
import { reduceFill } from "../../../src/linalg/sparse/ordering/elimination";
import { identityPermutation, invert, symmetricGraph } from "../../../src/linalg/sparse/ordering/graph";
import { minimumDegreeOrder } from "../../../src/linalg/sparse/ordering/minimumDegree";
import { triangularBlocks } from "../../../src/linalg/sparse/ordering/triangularBlocks";
import { build, grid, randomSparse } from "./matrices";

const graphOf = (A) => symmetricGraph(A, identityPermutation(A.cols));
const assertPermutation = (order) => assert.deepEqual(order.slice().sort(), identityPermutation(order.length));

/** The neighbours that each node has when it is eliminated, by joining them into cliques one by one. */
function playElimination({ size, start, neighbours }, order) {
  const sets = Array.from({ length: size }, (_, node) => new Set(neighbours.subarray(start[node], start[node + 1])));
  return order.map((node) => {
    for (const first of sets[node]) {
      sets[first].delete(node);
      for (const second of sets[node]) if (second !== first) sets[first].add(second);
    }
    return sets[node].size;
  });
}

describe("sparse orderings", () => {
  it("predicts the column counts of the elimination", () => {
    const random = new Random(1);
    for (let trial = 0; trial < 40; trial++) {
      const graph = graphOf(randomSparse(random, 1 + random.integer(120), trial % 4));
      const { order, below } = reduceFill(graph, true);
      assertPermutation(order);
      assert.deepEqual(below, playElimination(graph, order));
    }
  });

  it("orders a tree without fill", () => {
    const random = new Random(2);
    const tree = build(500, (add) => Array.from({ length: 499 }, (_, k) => add(k + 1, random.integer(k + 1), 1)));
    assert.equal(reduceFill(graphOf(tree), false).entries, 500 + 2 * 499);
  });

  it("puts the separators of a grid last", () => {
    const graph = graphOf(grid([50, 40]));
    const separators = nestedSeparators(graph);
    const order = minimumDegreeOrder(graph, separators);
    assertPermutation(order);
    assert.ok(separators.length >= 40 && separators.length < 400);
    assert.deepEqual([...order.subarray(-separators.length)], separators);
  });

  it("matches large entries, scales them to the top, and finds the triangular form", () => {
    const random = new Random(3);
    for (let trial = 0; trial < 40; trial++) {
      const size = 1 + random.integer(150);
      const pattern = randomSparse(random, size, 1 + (trial % 3));
      const A = build(size, (add) => forEachNonzero(pattern, (i, j, re) => add(i, j, re * 1e3 ** random.normal())));
      const ones = new Float64Array(size).fill(1);
      const { rowOf, scaling } = matchRows(A, { rows: ones, cols: ones });
      assertPermutation(rowOf);
      const nodeOfRow = invert(rowOf);
      const { blockOf } = triangularBlocks(A, nodeOfRow);
      rowOf.forEach((i, j) => assert.ok(Math.abs(A.get(i, j).re) * scaling.rows[i] * scaling.cols[j] > 0.35));
      forEachNonzero(A, (i, j, re) => {
        assert.ok(Math.abs(re) * scaling.rows[i] * scaling.cols[j] < 1.42);
        assert.ok(blockOf[nodeOfRow[i]] <= blockOf[j]);
      });
    }
  });
});
