// What the server says once: the table of objectives, the examples and its limits.

import { get } from "./api.js";

export const setup = await get("ui/setup");

export const objectivesOf = (allowsTransfers) =>
  setup.objectives.filter((objective) => allowsTransfers || !objective.needs_transfers);
