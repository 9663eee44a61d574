// The places in the editors that a report is about.

import type { Place } from "./runner";

export interface Mark {
  place: Place;
  severity: "error" | "warning" | "info";
  message: string;
}

interface Entry {
  kind?: string;
  level?: string;
  message: string;
  locations: Place[];
}

/** The fields that are read, of the JSON of all three commands. */
interface Report {
  changes?: Entry[];
  findings?: Entry[];
  results?: { message: string; dataLocation: Place | null }[];
  leftOut: (Place & { message: string })[];
}

const SEVERITIES: Record<string, Mark["severity"]> = {
  breaking: "error",
  error: "error",
  unknown: "warning",
  warning: "warning",
};

export function marksOf(json: string): Mark[] {
  const { changes = [], findings = [], results = [], leftOut }: Report = JSON.parse(json);
  const ofEntry = ({ kind, level, message, locations }: Entry): Mark[] => {
    const severity = SEVERITIES[kind ?? level ?? ""] ?? "info";
    return locations.slice(0, 1).map((place) => ({ place, severity, message }));
  };
  return [
    ...[...changes, ...findings].flatMap(ofEntry),
    ...results.flatMap(({ dataLocation: place, message }): Mark[] =>
      place ? [{ place, severity: "error", message }] : [],
    ),
    ...leftOut.map((place): Mark => ({ place, severity: "warning", message: place.message })),
  ];
}
