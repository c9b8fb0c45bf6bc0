import { readdirSync, readFileSync } from "node:fs";
import js from "@eslint/js";
import globals from "globals";

// A page that opens from disk cannot load modules, so the report's scripts share their top-level names.
const assets = "src/ClusterSegmentation.Reporting/Site/Assets";
const scripts = readdirSync(assets).filter(name => name.endsWith(".js")).map(name => `${assets}/${name}`);

function topLevelNames(script) {
  const declarations = readFileSync(script, "utf8").matchAll(/^(?:const|class|(?:async )?function) (\w+)/gm);
  return [...declarations].map(([, name]) => name);
}

function settingsOf(script) {
  const shared = scripts.filter(other => other !== script).flatMap(topLevelNames);
  return {
    files: [script],
    languageOptions: {
      sourceType: "script",
      globals: { ...globals.browser, ...Object.fromEntries([...shared, "Plotly"].map(name => [name, "readonly"])) },
    },
    rules: { "no-unused-vars": ["error", { vars: "local" }], "strict": ["error", "global"] },
  };
}

export default [
  js.configs.recommended,
  { rules: { "eqeqeq": ["error", "smart"], "no-eval": "error", "no-implied-eval": "error", "prefer-const": "error" } },
  ...scripts.map(settingsOf),
];
