#!/usr/bin/env node
// The `resolvent` command. Its subcommands and flags derive from the declarations of the analyses.
import { Command, CommanderError, Option } from "commander";
import { version } from "../../package.json";
import type { Analysis } from "../analyses/analysis";
import { describeAnalysis } from "../analyses/catalogue";
import { analyses } from "../analyses/registry";
import { parseScalar } from "../formats/number";
import { describeFault, InputError } from "../report/inputError";
import { inWords } from "../report/values";
import { enableHelperThreads } from "../solver/builtFiles";
import { analyseCommand, checkCommand, Exit, type OutputFlags, runCommand } from "./commands";
import { placeText, printable } from "./text";

/** Lets a list follow its flag as separate words: `--region -1 3 -2 2`. */
function joinLists(words: string[]): string[] {
  const isNumbers = (word = ""): boolean =>
    word.split(",").every((part) => part === "" || parseScalar(part)) && /[^,]/.test(word);
  return words.reduce<string[]>((joined, word) => {
    if (joined.at(-2)?.startsWith("--") && isNumbers(joined.at(-1)) && isNumbers(word))
      joined.push(`${joined.pop()},${word}`.replaceAll(",,", ","));
    else joined.push(word);
    return joined;
  }, []);
}

function withOutputFlags(command: Command): Command {
  return command
    .option("--json", "Print the Report as JSON.")
    .option("--out <folder>", "Write the Report, a web page, CSV files and the result's matrices there.")
    .addOption(
      new Option("--format <format>", "The format of those matrices.")
        .choices(["mtx", "mat", "npy", "csv"])
        .default("mtx"),
    );
}

/** Each option gets a flag such as --max-steps; its own spelling, --maxSteps, works too. */
function addFlags(command: Command, analysis: Analysis): Record<string, string> {
  const typed: Record<string, string> = {};
  for (const { name, description, expects, choices, defaultText } of describeAnalysis(analysis).options) {
    const value = choices?.join() === "true,false" ? "[true|false]" : "<value>";
    const help = `${description} (${expects}${defaultText && `; default: ${defaultText}`})`;
    const dashed = inWords(name).replaceAll(" ", "-");
    for (const spelling of new Set([dashed, name])) {
      command.addOption(new Option(`--${spelling} ${value}`, help).hideHelp(spelling !== dashed));
      command.on(`option:${spelling}`, (text: string | null) => (typed[name] = text ?? "true"));
    }
  }
  return typed;
}

function buildProgram(chosen: string[]): Command {
  const exitWith = (status: number): void => void (process.exitCode = status);
  const program = new Command("resolvent")
    .description("Stability, pseudospectra, matrix functions and model reduction, with error statements.")
    .version(version)
    .exitOverride()
    .showHelpAfterError("Add --help for the usage.");
  for (const analysis of analyses) {
    const command = program.command(analysis.name).summary(analysis.title).description(analysis.description);
    const typed = chosen.includes(analysis.name) ? addFlags(command, analysis) : {};
    withOutputFlags(command)
      .argument("<file>", "A data file, file#variable, or a system file.")
      .action(async (file: string, flags: OutputFlags) =>
        exitWith(await analyseCommand(analysis.name, file, typed, flags)),
      );
  }
  withOutputFlags(program.command("run"))
    .description("Run every analysis in a system file, and test its expectations.")
    .argument("<file>", "A system file.")
    .action(async (file: string, flags: OutputFlags) => exitWith(await runCommand(file, flags)));
  program
    .command("check")
    .description("Print the editor's diagnostics, as file:line:column.")
    .argument("<files...>", "System files or data files.")
    .option("--json", "Print them as JSON.")
    .action(async (files: string[], flags: { json?: boolean }) => exitWith(await checkCommand(files, flags)));
  return program;
}

function statusAfter(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? Exit.done : Exit.badInput;
  if (error instanceof InputError) {
    const origin = error.referredFrom ? `\n  named at ${placeText(error.referredFrom)}` : "";
    console.error(printable(`${placeText(error.place) || "resolvent"}: error: ${describeFault(error)}${origin}`));
    return Exit.badInput;
  }
  console.error(
    "resolvent: this is a fault in Resolvent, not in your input. Please report it with the lines below.\n",
    error,
  );
  return Exit.internal;
}

// A reader such as `head` may close the pipe early.
process.stdout.on("error", () => process.exit());
enableHelperThreads();
const words = joinLists(process.argv.slice(2));
buildProgram(words.slice(0, 2))
  .parseAsync(words, { from: "user" })
  .catch((error: unknown) => (process.exitCode = statusAfter(error)));
