// What the build puts into the page's script.

declare const EMBEDDED: { page: string; examples: [Example, ...Example[]] };

interface Example {
  name: string;
  text: string;
}

export const { page: analysisPage, examples } = EMBEDDED;
