// The inputs and outputs of a system, as the analyses of its transfer function take them.
import { type PortSystem, type Transfer, transferOf } from "../../methods/response";
import { InputError } from "../../report/inputError";
import type { Finding } from "../../report/types";
import * as option from "../options";

export const channelOptions = {
  input: option.integer(1, 1e6).optional().describe("Use this input alone, counting from 1. By default all are used."),
  output: option
    .integer(1, 1e6)
    .optional()
    .describe("Use this output alone, counting from 1. By default all are used."),
};

/** The first index and the count of the ports that are kept. */
function keptPorts(name: string, chosen: number | undefined, count: number): [number, number] {
  if (chosen === undefined) return [0, count];
  if (chosen > count)
    throw new InputError(`There is no ${name} ${chosen}. Choose from 1 to ${count}.`, { option: name });
  return [chosen - 1, 1];
}

/** `system` comes back with the chosen ports, and with C and D filled in. */
export function portsOf<Given extends PortSystem>(
  given: Given,
  channel: { input?: number; output?: number } = {},
): { system: Given; transfer: Transfer; findings: Finding[] } {
  const whole = transferOf(given);
  const [input, inputs] = keptPorts("input", channel.input, whole.B.cols);
  const [output, outputs] = keptPorts("output", channel.output, whole.C.rows);
  const ports = {
    B: whole.B.block(0, input, whole.B.rows, inputs),
    C: whole.C.block(output, 0, outputs, whole.C.cols),
    D: whole.D.block(output, input, outputs, inputs),
  };
  const message = "The system has no C, so B* stands in for it. Give C if the outputs are others.";
  return {
    system: { ...given, ...ports },
    transfer: { ...whole, ...ports },
    findings: given.C ? [] : [{ severity: "warning", message, field: "B" }],
  };
}

/** A band of frequencies as an option gives it; in discrete time it ends at π. */
export function checkedRange(range: readonly number[] | undefined, discrete: boolean): number[] | undefined {
  if (!range) return undefined;
  const highest = discrete ? Math.min(range[1], Math.PI) : range[1];
  if (range[0] < highest) return [range[0], highest];
  const remedy = range[0] < range[1] ? "In discrete time frequencies end at π." : "Give the lower frequency first.";
  throw new InputError(`The range holds no frequencies. ${remedy}`, { option: "range" });
}
