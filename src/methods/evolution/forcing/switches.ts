// The times at which abs(…) and sign(…) in a formula switch, and the analytic formula that holds between them.
import { discOf } from "../../../systems/formula/discs";
import { evaluateExpression } from "../../../systems/formula/evaluate";
import { type Expression, type Formula, hasRealCoefficients, isConstant } from "../../../systems/formula/parse";
import { magnitudeOf, partOf } from "../../../systems/formula/structure";

const MOST_INTERVALS = 1e6;
/** Two switches closer than this share of the whole interval may be missed. */
const RESOLUTION = 2 ** -44;

function switchingArguments(node: Expression): Expression[] {
  if (node.kind === "binary") return [...switchingArguments(node.left), ...switchingArguments(node.right)];
  if (node.kind !== "call" || isConstant(node)) return [];
  return [
    ...switchingArguments(node.argument),
    ...(node.name === "abs" || node.name === "sign" ? [node.argument] : []),
  ];
}

/** Bisects wherever disc arithmetic cannot exclude a zero of the real part. */
function signChanges(node: Expression, end: number): number[] | undefined {
  const isPositive = (t: number): boolean => evaluateExpression(node, [t]).re > 0;
  const [found, waiting]: [number[], number[][]] = [[], [[0, end]]];
  for (let count = 0; waiting.length > 0; count++) {
    if (count > MOST_INTERVALS) return undefined;
    const [low, high] = waiting.pop()!;
    const middle = (low + high) / 2;
    const range = { centre: { re: middle, im: 0 }, radius: (1 + 1e-9) * (high - middle) + Number.EPSILON * high };
    const { centre, radius } = discOf(node, range, { analytic: false, acrossCuts: false });
    const changes = isPositive(low) !== isPositive(high);
    if (changes && high - low <= Number.EPSILON * Math.max(high, RESOLUTION * end)) found.push(high);
    else if (
      changes ||
      !(
        Math.abs(centre.re) > radius ||
        high - low <= RESOLUTION * end ||
        radius <= Number.EPSILON * Math.min(Number.MAX_VALUE, magnitudeOf(node, middle))
      )
    )
      waiting.push([middle, high], [low, middle]);
  }
  return found;
}

/** Those in (0, end), in no order; nothing if they cannot be located. */
export function switchesOf({ root }: Formula, end: number): number[] | undefined {
  const lists = switchingArguments(root).map((node) => signChanges(node, end));
  return lists.includes(undefined) ? undefined : (lists as number[][]).flat();
}

/** The formula with each switch set as it is at the given time. */
export function settledAt(formula: Formula, time: number): Formula {
  function settle(node: Expression): Expression {
    if (node.kind === "binary") return { ...node, left: settle(node.left), right: settle(node.right) };
    if (node.kind !== "call") return node;
    const argument = settle(node.argument);
    if (node.name !== "abs" && node.name !== "sign") return { ...node, argument };
    const value = evaluateExpression(argument, [time]);
    const sign: Expression = { kind: "number", re: Math.sign(value.re), im: 0 };
    // A zero here is a point where the argument touches the axis, and tells nothing of its neighbours.
    if (value.re === 0 && !isConstant(argument)) return { ...node, argument };
    if (node.name === "sign") return sign;
    const isReal = value.im === 0 && hasRealCoefficients(partOf(formula, argument));
    return isReal ? { kind: "binary", operator: "*", left: sign, right: argument } : { ...node, argument };
  }
  return partOf(formula, settle(formula.root));
}
