// A student's answers, kept in their own browser. lessons/kit/memory.js writes them, and this shows
// them in the lists of lessons. A record is { version, title, total, answers }.
const PREFIX = "pbf-lab/answers/";
const unsaved = new Map(); // for a browser that refuses to store anything

const answerBook = (window.answerBook = {
  read(slug) {
    try {
      const record = unsaved.get(slug) ?? JSON.parse(localStorage.getItem(PREFIX + slug));
      const isWhole = Object.values(record.answers).every((one) => typeof one.given === "string");
      return record.version === 1 && isWhole ? record : null;
    } catch {
      return null;
    }
  },
  write(slug, record) {
    try {
      localStorage.setItem(PREFIX + slug, JSON.stringify(record));
    } catch {
      unsaved.set(slug, record);
    }
    showProgress();
  },
});

const slugs = () => [
  ...new Set([...document.querySelectorAll("[data-progress]")].map((at) => at.dataset.progress)),
];

// A prediction counts once it is made, and an exercise once it is right.
const done = (record) =>
  Object.entries(record?.answers ?? {}).filter(([name, one]) => one.right || name === "prediction");

function showProgress() {
  for (const mark of document.querySelectorAll("[data-progress]")) {
    const record = answerBook.read(mark.dataset.progress);
    const count = Math.min(done(record).length, record?.total);
    const isFinished = count === record?.total;
    const words = !record ? "" : isFinished ? "✓ done" : `${count} of ${record.total}`;
    if (mark.textContent !== words) mark.textContent = words;
    mark.classList.toggle("finished", isFinished);
  }
}

function report() {
  const name = document.getElementById("student-name")?.value.trim();
  const lines = ["PBF Lab: my answers", `Name: ${name ?? ""}`, new Date().toLocaleString()];
  const records = slugs().map(answerBook.read).filter(Boolean);
  for (const record of records) {
    lines.push("", `${record.title}: ${done(record).length} of ${record.total} done`);
    const answers = Object.values(record.answers).sort((one, other) => one.place - other.place);
    for (const { label, given, right, first } of answers) {
      const earlier = first !== given ? `; first answer: ${first}` : "";
      lines.push(`  ${label}: ${given} (${right ? "right" : "not right"}${earlier})`);
    }
  }
  return [...lines, ...(records.length ? [] : ["", "Nothing is answered yet."]), ""].join("\n");
}

document.addEventListener("click", ({ target }) => {
  if (target.id === "download-answers") {
    const href = URL.createObjectURL(new Blob([report()], { type: "text/plain;charset=utf-8" }));
    Object.assign(document.createElement("a"), { href, download: "pbf-lab-answers.txt" }).click();
  } else if (target.id === "forget-answers" && confirm("Delete your answers from this browser?")) {
    try {
      for (const slug of slugs()) localStorage.removeItem(PREFIX + slug);
    } finally {
      location.reload(); // the session holds them too
    }
  }
});
window.addEventListener("storage", showProgress);
whenChanged(showProgress);
