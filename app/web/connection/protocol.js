// What the browser and the server say to one another. The tests hold the names against Python's.

/**
 * @typedef {{type: "Set" | "Enter" | "ChooseModel", key: string, text: string, gesture?: number}
 *   | {type: "Withdraw", key: string}
 *   | {type: "MoveWell", x: string, direction: string, offset: string, gesture: number}
 *   | {type: "SetAxis", key: string, ends: string[]}
 *   | {type: "SetUnits", key: string, names: Record<string, string>}
 *   | {type: "CheckAnswer", key: string, text: string}
 *   | {type: "SetTable", text: string}
 *   | {type: "ShowTab", name: string}
 *   | {type: "OpenLink" | "SetScene", link: string}
 *   | {type: "Sweep" | "FreeParameter", role: string}
 *   | {type: "DrawAhead", slider: string, values: string[]}
 *   | {type: "Unpin", key?: string}
 *   | {type: "RestorePin", number: number}
 *   | {type: "OpenFile", name: string, base64: string}
 *   | {type: "OpenText", text: string}
 *   | {type: "OpenBatch", name: string, base64: string}
 *   | {type: "DescribeBatch", key: string, text: string}
 *   | {type: "UseIsotherm", form: string}
 *   | {type: "ReadAs" | "Prepare" | "NameUnit" | "SetPlace" | "Describe" | "Sign", key: string, text: string}
 *   | {type: "UseCurve", key: string, used: boolean}
 *   | {type: "ChooseMethod", weights: string, jointly: boolean}
 *   | {type: "DownloadReport", address: string}
 *   | {type: "SaveWork", key: "file" | "tab"}
 *   | {type: "OpenWork", text: string, with_scene: boolean, pieces?: number}
 *   | {type: "WorkPiece", index: number, text: string}
 *   | {type: "ChooseFree", roles: string[]}
 *   | {type: "StartPractice", seed: number}
 *   | {type: Command}} Message
 *
 * @typedef {"FitView" | "FindCurve" | "Pin" | "Undo" | "Redo" | "Reset" | "DownloadCsv" | "CopyPython"
 *   | "RemovePoints" | "BringBack" | "RevealTruth" | "StartFit" | "ApplyRemedy" | "StopFit" | "UndoFit"
 *   | "DownloadPoints" | "TakeOffer" | "UseTracer" | "ForgetColumn" | "PutBack" | "DownloadPlan" | "RemoveBatch"} Command
 */

/**
 * @typedef {[number, number]} Span
 * @typedef {"profile" | "breakthrough"} PlotName
 * @typedef {{type: "table", key: string, role: string}} TableSpec
 * @typedef {{type: "isotherm", key: string, role: string}} IsothermSpec
 * @typedef {{points: Span[], foot: Span, slope: number, c: number, s: number, by_chord: number,
 *   by_tangent: number}} IsothermSketch
 * @typedef {{type: "choice", key: string, role: string, label: string, doc: string,
 *   options: [string, string][]}} ChoiceSpec
 * @typedef {{type: "text", key: string, role: string, label: string, heading: string}} TextSpec
 * @typedef {{type: "number", key: string, role: string, label: string, short: string, doc: string, symbol: string,
 *   of_part: boolean, dimension: string, range: Span | null, log: boolean, zero: boolean, none_means: string,
 *   absent: string, ways: [string, string][], way: string, formula: string, inputs: NumberSpec[]}} NumberSpec
 * @typedef {{key: string, label: string, colour: string, dash: number[], species: number | null,
 *   pin: number | null}} LegendEntry
 * @typedef {{label: string, formula: string, value: string, dimension: string, doc: string}} ReadoutRow
 * @typedef {{role: string, key: string, text: string, name: string, why: string}} RefusedEntry
 * @typedef {{problem?: string, through?: string, passage?: Rows, rows?: string[][], error?: string, where?: string,
 *   unit?: string, is_deficit?: boolean}} Balance
 * @typedef {{direction: string, span: Span, across: Span, source: [Span, Span], levels: number[], bands: string[][],
 *   limit: string[], pin_level: number, pins: Record<string, string[]>,
 *   wells: Record<string, [number | null, number]>}} Contours
 * @typedef {{problem?: string, rows?: string[][], own?: number, verdict?: string}} Conditions
 * @typedef {{label: string, value: string, unit: string, doc: string}} Finding
 * @typedef {{title: string, words: string, sentence: string, own_tab: boolean}} Caption
 * @typedef {{name: string, html: string, position: string, previous: string, next: string, plot: string,
 *   has_question: boolean}} TutorialPage
 * @typedef {{sheets: string[], sheet: string, tables: string[], table: number, heading_row: number,
 *   headings: Record<string, string>, columns: (number | null)[], by: number | null,
 *   rows: [number, string, string[]][]}} Preview
 * @typedef {[number, number][]} Dots
 * @typedef {{option: string, choices: [string, string][], plots: Dots[]}} Question
 * @typedef {{name: string, count: number, earlier: string, reading: boolean, problem: string,
 *   question: Question | null, preview: Preview | null,
 *   read_as: Record<string, string>, notes: string[], preparation: Record<string, string | number | null>,
 *   curves: {label: string, where: number | null, used: boolean}[], marks: [number, string][],
 *   has_inflow: boolean}} LoadedData
 * @typedef {[string, string][]} Rows
 * @typedef {{experiment: Record<"inflow" | "solute" | "sampled" | "kept_from", string>,
 *   known: {role: string, value: number | null, unit: string}[], free: string[], weights: string, jointly: boolean,
 *   model: string, held: Rows, obstacle: string, cautions: string[], moments: [string, Rows][],
 *   remedy: string, tracer: string, baseline: number | null, left_out: string, heading: Record<string, string>}} FitSetup
 * @typedef {{share: number | null, problem: string}} FitProgress
 * @typedef {{title: string, verdict: [string, string], doubts: Rows, rows: [string[], boolean][],
 *   quality: string[], correlations: string[], beside: string[][], comparison: [boolean, string] | null}} Outcome
 * @typedef {{form: string, title: string, formula: string, values: string[], r2: string, retardation: string,
 *   problem: string, is_supported: boolean}} IsothermRow
 * @typedef {{name: string, fields: Record<string, string | number | null>, headings: [string, string][],
 *   notes: string[], text: string, problem: string, method: string, verdict: string, rows: IsothermRow[], points: string[][],
 *   picture: string}} BatchSummary
 * @typedef {{outcomes: Outcome[], held: Rows, shifted: boolean}} FitSummary
 */

/**
 * The server's `PageState`, which says what each property means.
 * @typedef {object} View
 * @property {string} model
 * @property {string} statement
 * @property {string} offer
 * @property {RefusedEntry[]} refused
 * @property {(TableSpec | IsothermSpec | ChoiceSpec | TextSpec | NumberSpec)[]} controls
 * @property {Record<string, any>} values
 * @property {string} table
 * @property {string[]} on
 * @property {Record<string, string>} units
 * @property {Record<string, string>} dimensions
 * @property {Record<string, Span>} axes
 * @property {Record<string, string>} labels
 * @property {number} c_factor
 * @property {number} time_factor
 * @property {Record<string, Span>} domains
 * @property {number} flow
 * @property {string} supply
 * @property {string} measured
 * @property {number} here
 * @property {number} negligible
 * @property {number} resolution
 * @property {IsothermSketch | null} isotherm
 * @property {Record<PlotName, string>} warnings
 * @property {Record<PlotName, string>} summaries
 * @property {LegendEntry[]} legend
 * @property {string} live_label
 * @property {string} species
 * @property {string} remark
 * @property {boolean} has_immobile_phase
 * @property {ReadoutRow[]} readout
 * @property {Finding | null} peak
 * @property {Finding | null} periods
 * @property {Finding | null} plume
 * @property {string[]} directions
 * @property {Contours | null} contours
 * @property {string[]} shades
 * @property {string[]} region
 * @property {TutorialPage} page
 * @property {{problem?: string} | null} map
 * @property {Balance | null} balance
 * @property {Conditions | null} conditions
 * @property {Record<PlotName, string[][]> | null} values_table
 * @property {LoadedData} data
 * @property {string} points
 * @property {FitSetup | null} fit_setup
 * @property {FitProgress} fitting
 * @property {FitSummary | null} result
 * @property {boolean} stale
 * @property {BatchSummary | null} batch
 * @property {string | null} truth
 * @property {string} link
 * @property {string} fragment
 * @property {boolean} can_undo
 * @property {boolean} can_redo
 * @property {boolean} working
 * @property {boolean} outdated
 * @property {string} trouble
 */

/**
 * The plots at one value of a slider. Each curve is packed, by its plot and its key.
 * @typedef {{curves: Record<string, Record<string, string>>, x: number, t: number | null, here: number | null,
 *   c_factor: number, time_factor: number, outlet: number | null, well: Record<string, number>,
 *   contours: Contours | null, isotherm: IsothermSketch | null}} Still
 */

/**
 * @typedef {object} Answer
 * @property {Partial<View>} view
 * @property {string[]} notes
 * @property {Record<string, string>} errors By the subject of the message.
 * @property {Record<string, string>} downloads Likewise.
 * @property {boolean} unasked Whether it is a worker's news, and no reply.
 * @property {Record<string, Still | null> | null} stills By the slider's value. A refused value has none.
 */

const SETTINGS = ["Set", "Enter", "Withdraw", "ChooseModel", "SetAxis"];

/**
 * What an error is reported under, and what a newer message replaces an unsent one by.
 * @param {Message} message
 */
export function subject(message) {
  if (!("key" in message && message.key)) return message.type;
  return SETTINGS.includes(message.type) ? message.key : `${message.type}.${message.key}`;
}
