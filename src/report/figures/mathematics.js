// Names of groups, algebras and equations, set as mathematics. The text is ours, never the user's.

// Its runs in order. Each has a `text`, and the `kind` "plain", "variable", "sub" or "sup".
function runsOf(source) {
  const spaced = source.replaceAll("*", "").replaceAll("-", "−").replaceAll("sqrt", "√").replaceAll(/(?<=[A-Z\d)}a]|\) |[A-Z] )x(?=[A-Z]| [A-Z]) ?/g, " × ");
  const pieces = spaced.matchAll(/([_^])(?:\{([^}]*)\}|(\d+|\w))|(USp|SU|U|CM)|([A-Za-z])|([^_^A-Za-z]+)/g);
  return [...pieces].map(([text, script, braced, bare, , variable]) => {
    if (script) return { kind: script === "_" ? "sub" : "sup", text: braced ?? bare };
    return { kind: variable ? "variable" : "plain", text: text.replaceAll("  ", " ") };
  });
}
