/** What the user may pick from to set a project up. */
export interface SetUpChoices {
  /** Where the settings are, or are to go. */
  settingsPath: string;
  /** The project of another flow that the file belongs to, which leaves only the kit to choose. */
  foreign?: { flow: string; path: string; kit?: string };
  /** One that is not installed has no folder, and says how to get it. */
  kits: { name: string; folder?: string; advice?: string }[];
  /** The likeliest first. */
  tops: TopChoice[];
  constraints: string[];
}

export interface TopChoice {
  name: string;
  file: string;
  /** The files of the packages and macros that it uses, its own, and those of the modules below it. */
  sources: string[];
  /** The inputs of one bit, the likeliest clock first. */
  clocks: string[];
  isInstantiated: boolean;
}
