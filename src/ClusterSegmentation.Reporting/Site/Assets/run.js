"use strict";

function profileName({ chromosome, part }) {
  return Format.chromosome(chromosome) + (part > 1 ? `, part ${part}` : "");
}

/** The top of the first page: what was done, what failed and why, the warnings and the settings. */
function runSection() {
  const { run, samples } = Store.cohort;
  const section = (id, title, open, ...children) => element("details", { id, open }, element("summary", {}, title), children);
  const cut = (shown, all, where) => shown < all && note(`These are the first ${Format.whole(shown)}. ${where}`);
  const text = (title, property) => ({ title, words: true, value: row => row[property] });
  const example = key => link({ sample: key.sample, chromosome: key.chromosome }, `${key.sample}, ${profileName(key)}`);

  return element("section", { id: "run" },
    note(`ClusterSegmentation ${run.programVersion} · started ${new Date(run.started).toISOString().slice(0, 16).replace("T", " ")} UTC`),
    !run.complete && element("p", { className: "notice" },
      `This run is unfinished: ${Format.whole(run.done + run.failed)} of ${Format.count(run.total, "profile")} are shown. `,
      "Baselines and frequencies may change as the rest arrive. Run clusterseg report again to add them."),
    run.mixWarning && element("p", { className: "notice" }, run.mixWarning),
    facts([
      ["Samples", Format.whole(samples.length)],
      ["Profiles done", `${Format.whole(run.done)} of ${Format.whole(run.total)}`],
      ["Profiles failed", Format.whole(run.failed), run.failed > 0 ? "failed" : ""],
      ["With warnings", Format.whole(run.warned)],
      ["Points", Format.whole(run.points)],
      ["Wall time", run.seconds > 0 ? Format.duration(run.seconds) : "–"],
      ["Time in inference", Format.duration(run.inferenceSeconds)],
    ]),
    run.failedFileCount > 0 && section("failed-files", `${Format.count(run.failedFileCount, "file")} could not be read`, true,
      table({ rows: run.failedFiles, pageSize: 5, columns: [text("File", "path"), text("Why", "error")] }),
      cut(run.failedFiles.length, run.failedFileCount, "The run's run.json lists them all.")),
    run.failed > 0 && section("failures", `${Format.count(run.failed, "profile")} failed`, true,
      table({
        rows: run.failures,
        pageSize: 5,
        columns: [
          { ...text("Sample", "sample"), show: sample => link({ sample }, sample) },
          { title: "Profile", words: true, value: profileName },
          text("Why", "error"),
        ],
      }),
      cut(run.failures.length, run.failed, "Each sample's page lists all of its own.")),
    run.warned > 0 && section("warnings", `${Format.count(run.warningKinds, "kind")} of warning`, true,
      table({
        rows: run.warnings,
        pageSize: 5,
        columns: [
          numberColumn("Profiles", "count"),
          text("Warning, as given for the first", "text"),
          {
            title: "Where",
            words: true,
            value: kind => kind.examples[0].sample,
            show: (_, kind) => [kind.examples.map((key, i) => [i > 0 && "; ", example(key)]), kind.count > kind.examples.length && "; …"],
          },
        ],
      }),
      cut(run.warnings.length, run.warningKinds, "Each sample's page lists all of its own.")),
    section("settings", "Settings", false, note(run.settings.map(([name, value]) => `${name}: ${value}`).join(" · "))));
}
