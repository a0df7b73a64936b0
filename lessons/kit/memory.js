// Keeps a lesson's answers in this browser, and hands them back to a new session.
export default function ({ data, setTriggerValue }) {
  function keep() {
    const book = window.answerBook; // from the frame, which may load a moment later
    if (!book) return void (timer = setTimeout(keep, 100));
    const stored = book.read(data.slug)?.answers ?? {};
    const answers = {};
    for (const name of data.names) {
      const [now, before] = [data.answers[name], stored[name]];
      // An answer that this session has sent before must not undo a newer one from another tab.
      const isNew = now && sent.get(`${data.slug}/${name}`) !== now.given;
      if (isNew) sent.set(`${data.slug}/${name}`, now.given);
      if (isNew) answers[name] = { ...now, first: before?.first ?? now.given };
      else if (before) answers[name] = before;
    }
    if (JSON.stringify(answers) !== JSON.stringify(stored)) {
      book.write(data.slug, { version: 1, title: data.title, total: data.names.length, answers });
    }
    const missing = Object.entries(answers).filter(([name]) => !data.answers[name]);
    if (missing.length && !data.recalled) {
      setTriggerValue("recall", Object.fromEntries(missing.map(([name, one]) => [name, one.given])));
    }
  }
  const sent = (window.answersSent ??= new Map());
  let timer;
  keep();
  return () => clearTimeout(timer);
}
