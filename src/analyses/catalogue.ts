// What derives from the declarations: the catalogue of options, and the JSON Schema of a system file.
import * as z from "zod";
import type { AnalysisInfo, OptionInfo } from "../report/catalogue";
import type { Value } from "../report/types";
import { optionText } from "../report/values";
import { systemSchemas } from "../systems/description";
import { gallery } from "../systems/gallery";
import { SYSTEM_FILE_VERSION } from "../systems/systemFile";
import { type Analysis, commonOptions } from "./analysis";
import { analyses } from "./registry";

interface Schema {
  [keyword: string]: unknown;
  properties?: Record<string, Schema>;
  required?: string[];
  items?: Schema;
  enum?: string[];
}

/** A list may be given as one value, and editors must accept that. */
function allowSingleValues({
  zodSchema,
  jsonSchema,
}: {
  zodSchema: z.core.$ZodTypes;
  jsonSchema: Record<string, unknown>;
}): void {
  const { def } = zodSchema._zod;
  if (def.type !== "pipe" || def.out._zod.def.type !== "array") return;
  jsonSchema.type = ["array", "number", "string", "object"];
}

function jsonSchemaOf(schema: z.ZodType): Schema {
  const { $schema: _, ...rest } = z.toJSONSchema(schema, {
    io: "input",
    target: "draft-7",
    unrepresentable: "any",
    override: allowSingleValues,
  });
  return rest as Schema;
}

function defaultOf(schema: z.core.$ZodType): Value | undefined {
  const { def } = (schema as z.core.$ZodTypes)._zod;
  if (def.type === "prefault" || def.type === "default") return def.defaultValue as Value;
  return def.type === "optional" ? defaultOf(def.innerType) : undefined;
}

/** The schema of an object with these fields. A field is required when it cannot be left out. */
function shapeSchema(shape: z.ZodRawShape, leading: Record<string, Schema> = {}): Schema {
  const entries = Object.entries(shape) as [string, z.ZodType][];
  const properties = Object.fromEntries(
    entries.map(([name, field]) => [name, { ...jsonSchemaOf(field), default: defaultOf(field) }]),
  );
  const required = entries.filter(([, field]) => !field.safeParse(undefined).success).map(([name]) => name);
  return { properties: { ...leading, ...properties }, required, additionalProperties: false };
}

function expectsOf(schema: Schema): string {
  if (schema.items) return `a list, each ${expectsOf(schema.items)}`;
  if (schema.properties) return `{ ${Object.keys(schema.properties).join(", ")} }`;
  return String(schema.expects ?? schema.enum?.join(", ") ?? (schema.type === "boolean" ? "true or false" : "a value"));
}

export function describeOptions(shape: z.ZodRawShape): OptionInfo[] {
  return Object.entries(shapeSchema(shape).properties!).map(([name, schema]) => ({
    name,
    description: String(schema.description ?? ""),
    expects: expectsOf(schema),
    choices: schema.type === "boolean" ? ["true", "false"] : schema.enum,
    defaultText: optionText(schema.default as Value | undefined),
  }));
}

export function describeAnalysis({ run: _, options, ...info }: Analysis): AnalysisInfo {
  return { ...info, options: describeOptions({ ...options, ...commonOptions }) };
}

export const catalogue = (): AnalysisInfo[] => analyses.map(describeAnalysis);

/** An object whose `key` names one of several shapes. */
function tagged(key: string, variants: { name: string; description: string; schema: Schema }[]): Schema {
  return {
    properties: {
      [key]: {
        enum: variants.map(({ name }) => name),
        enumDescriptions: variants.map(({ description }) => description),
      },
    },
    allOf: variants.map(({ name, description, schema }) => ({
      if: { properties: { [key]: { const: name } }, required: [key] },
      then: {
        ...schema,
        properties: { ...schema.properties, [key]: { description } },
        errorMessage: `This name is unknown here. Use one of: ${Object.keys(schema.properties ?? {}).join(", ")}.`,
      },
    })),
  };
}

function entrySchema(analysis: Analysis): Schema {
  const values = Object.entries({ ...analysis.values, status: "converged or incomplete." });
  const properties = Object.fromEntries(values.map(([name, description]) => [name, { description }]));
  return shapeSchema(
    { ...analysis.options, ...commonOptions },
    {
      title: { type: "string", description: "A name for this run." },
      expect: { type: "object", description: 'Conditions on the values, such as "< 0" or "0.35 ± 1e-8".', properties },
    },
  );
}

function matrixSchema(): Schema {
  const matrix = { $ref: "#/definitions/matrix" };
  const modifiers = {
    scale: { type: ["number", "string"], description: "Multiply the matrix by this." },
    transpose: { type: "boolean", description: "Transpose the matrix." },
  };
  const named = tagged(
    "gallery",
    gallery.map(({ name, description, parameters }) => ({
      name,
      description,
      schema: shapeSchema(parameters, modifiers),
    })),
  );
  return {
    ...named,
    type: ["array", "string", "object", "number"],
    defaultSnippets: [
      { label: "rows", body: "^[[${1:1}, ${2:0}], [${3:0}, ${4:1}]]" },
      { label: "gallery matrix", body: { gallery: "${1:grcar}", n: "^${2:100}" } },
      { label: "identity", body: "identity" },
    ],
    properties: {
      ...named.properties,
      ...modifiers,
      matrix,
      blocks: { type: "array", description: "Rows of blocks; null is a zero block." },
    },
  };
}

export function systemFileSchema(): Schema {
  const systems = Object.entries(systemSchemas).map(([name, { shape }]) => ({
    name,
    description: shape.type.description!,
    schema: shapeSchema(shape),
  }));
  const entries = analyses.map((analysis) => ({
    name: analysis.name,
    description: analysis.description,
    schema: entrySchema(analysis),
  }));
  return {
    $schema: "http://json-schema.org/draft-07/schema#",
    title: "Resolvent system file",
    type: "object",
    allowComments: true,
    allowTrailingCommas: true,
    required: ["system"],
    additionalProperties: false,
    properties: {
      $schema: { type: "string" },
      version: { const: SYSTEM_FILE_VERSION, description: "The version of this format." },
      title: { type: "string", description: "A name for the system." },
      description: { type: "string", description: "What the system is." },
      system: { type: "object", description: "The system.", required: ["type"], ...tagged("type", systems) },
      analyses: {
        type: "array",
        description: "The runs.",
        items: {
          type: "object",
          required: ["run"],
          ...tagged("run", entries),
          defaultSnippets: analyses
            .filter(({ hidden }) => !hidden)
            .map(({ name, description }) => ({ label: name, description, bodyText: `{ "run": "${name}"$1 }` })),
        },
      },
    },
    definitions: {
      matrix: matrixSchema(),
      vector: { allOf: [{ $ref: "#/definitions/matrix" }], examples: ["ones", "zeros", "random", "e1"] },
    },
  };
}
