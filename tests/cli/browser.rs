//! The page of `explain --html`, in a real browser.

use serde_json::Value;
use support::{have, read};

use crate::Desk;

/// Points at the first call in the source, and reports what the page then shows.
const PROBE: &str = r##"<script>
const frame = document.querySelector("iframe");
window.onload = () => {
  const page = frame.contentDocument, count = (selector) => page.querySelectorAll(selector).length;
  const source = page.querySelector("pre.source"), core = page.querySelector("pre.core"), before = count(".lit");
  source.querySelector("mark").dispatchEvent(new PointerEvent("pointerover", { bubbles: true }));
  document.querySelector("output").textContent = encodeURIComponent(JSON.stringify({
    before,
    source: source.textContent,
    cycles: count("figure.cycle"),
    graph: page.querySelector("figure.lit figcaption").textContent,
    hypotheses: [...(core?.querySelectorAll(".lit") ?? [])].map((mark) => mark.textContent),
    floating: count('#pointed:not([hidden]) svg'),
    bad: count("main figure.bad"),
    scripts: count("script"),
    fetched: frame.contentWindow.performance.getEntriesByType("resource").length + count('[src], [href]:not([href^="#"])'),
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
    height: page.documentElement.scrollHeight,
    background: getComputedStyle(page.body).backgroundColor,
  }));
};
</script>"##;

/// Points at a node of the proof by induction, then at one of the proof as written, and reports
/// which nodes of each tree light up.
const TREE_PROBE: &str = r#"<script>
const frame = document.querySelector("iframe");
window.onload = () => {
  const page = frame.contentDocument, trees = [...page.querySelectorAll(".tree")];
  const lit = (node) => {
    node.querySelector("rect").dispatchEvent(new PointerEvent("pointerover", { bubbles: true }));
    return trees.map((tree) => [...tree.querySelectorAll(".lit")].map((it) => it.dataset.copy ?? "written"));
  };
  document.querySelector("output").textContent = encodeURIComponent(JSON.stringify({
    fromInduction: lit(trees[2].querySelector('[data-copy="4"]')),
    fromWritten: lit(trees[0].querySelector("g")),
    beside: trees[1].getBoundingClientRect().top === trees[2].getBoundingClientRect().top,
    overflow: page.documentElement.scrollWidth - page.documentElement.clientWidth,
  }));
};
</script>"#;

/// Reports how the page is laid out, at the width of a laptop and then of a phone.
const LAYOUT_PROBE: &str = r#"<script>
const frame = document.querySelector("iframe");
window.onload = () => {
  const page = frame.contentDocument, all = (selector, within = page) => [...within.querySelectorAll(selector)];
  const box = (selector, within = page) => within.querySelector(selector).getBoundingClientRect();
  const colour = (selector) => getComputedStyle(page.querySelector(selector)).color;
  const seen = [1366, 360].map((width) => {
    frame.width = width;
    const proved = page.querySelector("pre.core").closest("section");
    return {
      index: all("nav a").map((link) => link.textContent),
      // Each link leads to a section with that function's source, and its core if it has any.
      misled: all("nav a").filter((link) => {
        const name = link.querySelector("code").textContent, panes = all("pre", page.querySelector(link.getAttribute("href")));
        const count = link.querySelector(".terminates") ? 2 : 1;
        return panes.length !== count || !panes.every((pane) => pane.textContent.includes(name + " :"));
      }).length,
      sections: all("h2").map((it) => it.querySelector("code").textContent + " " + it.querySelector("b").textContent),
      pictureInView: box("main svg").bottom <= frame.contentWindow.innerHeight,
      firstPicture: page.querySelector("main svg").getAttribute("aria-label"),
      beside: box("pre.source", proved).top === box("pre.core", proved).top,
      cut: [page.documentElement, ...all("pre")].filter((it) => it.scrollWidth > it.clientWidth).length,
      colours: new Set(["pre", "pre .keyword", "pre .type", "pre .value", "pre .comment"].map(colour)).size,
    };
  });
  document.querySelector("output").textContent = encodeURIComponent(JSON.stringify(seen));
};
</script>"#;

/// What a script reports of the page for a file.
fn report(desk: &Desk, file: &str, script: &str, width: u32, dark: bool) -> Value {
    assert!(desk.unravel(&["explain", file, "--html", "page.html"]).status < 2);
    let page = desk.read("page.html").replace('&', "&amp;").replace('"', "&quot;");
    desk.write("probe.html", format!("<meta charset=utf-8><output></output><iframe width={width} height=640 srcdoc=\"{page}\"></iframe>{script}"));
    let flags = "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking \
                 --disable-component-update --disable-sync --dump-dom";
    // Chromium will not start as root with its sandbox on.
    let sandbox = r#"$([ "$(id -u)" = 0 ] && echo --no-sandbox)"#;
    let scheme = format!("--blink-settings=preferredColorScheme={}", u8::from(!dark));
    let ran = desk.shell(&format!(r#"chromium {flags} {sandbox} {scheme} --user-data-dir="$PWD/profile" "file://$PWD/probe.html""#));
    let encoded = ran
        .out
        .split("<output>")
        .nth(1)
        .and_then(|rest| rest.split('<').next())
        .unwrap_or_else(|| panic!("{ran:?}"));
    let mut parts = encoded.split('%');
    let mut bytes = parts.next().unwrap().as_bytes().to_vec();
    for part in parts {
        bytes.extend(
            [u8::from_str_radix(&part[..2], 16).unwrap()].iter().chain(&part.as_bytes()[2..]),
        );
    }
    serde_json::from_slice(&bytes).unwrap()
}

fn probe(desk: &Desk, file: &str, width: u32, dark: bool) -> Value {
    let seen = report(desk, file, PROBE, width, dark);
    assert_eq!(
        [&seen["before"], &seen["scripts"], &seen["fetched"], &seen["overflow"]],
        [0, 1, 0, 0],
        "{seen}"
    );
    assert_eq!(seen["source"], desk.read(file));
    seen
}

#[test]
fn pointing_at_a_call_lights_up_its_graph_and_its_hypothesis() {
    if have("chromium") {
        let desk = Desk::new();
        let hostile =
            "-- </script></pre><script>document.body.remove()</script> \"quotes\" 'too' &lt;\n";
        desk.write(
            "<b>it's.rec",
            hostile.to_owned() + &desk.read("examples/ackermann.rec").replace("ack", "ack'"),
        );
        let seen = probe(&desk, "<b>it's.rec", 1200, false);
        assert!(seen["graph"].as_str().unwrap().starts_with("1. ack' m 1"));
        assert_eq!(seen["hypotheses"], serde_json::json!(["smaller_m"]));
        assert_eq!(seen["background"], "rgb(252, 252, 250)");
    }
}

#[test]
fn pointing_at_a_node_of_a_proof_tree_lights_it_up_in_the_others() {
    if have("chromium") {
        let seen = report(&Desk::new(), "examples/proofs/unfolding.cyc", TREE_PROBE, 1200, false);
        // A sprout is two nodes of the proof by induction: before the induction, and after it.
        let expected = serde_json::json!({
            "fromInduction": [["written", "written"], ["4"], ["4", "4"]],
            "fromWritten": [["written", "written"], ["0", "2", "4", "6"], ["0", "0", "2", "4", "4", "6"]],
            "beside": true,
            "overflow": 0,
        });
        assert_eq!(seen, expected);
    }
}

#[test]
fn a_refusal_marks_its_cycle_in_the_dark_on_a_phone() {
    if have("chromium") {
        let seen = probe(&Desk::new(), "examples/seesaw.rec", 360, true);
        assert_eq!((&seen["bad"], &seen["background"]), (&2.into(), &"rgb(22, 23, 26)".into()));
        assert_eq!(seen["cycles"], 1);
    }
}

#[test]
fn fifty_functions_stay_within_a_few_screens() {
    if have("chromium") {
        let desk = Desk::new();
        let calls = |n: usize| {
            (1..6)
                .map(|step| format!("f{} y x", (n + step * step) % 50))
                .collect::<Vec<_>>()
                .join(" + ")
        };
        desk.write(
            "many.rec",
            (0..50)
                .map(|n| {
                    format!(
                        "f{n} : Nat -> Nat -> Nat\nf{n} 0 y = y\nf{n} (Suc x) y = {}\n",
                        calls(n)
                    )
                })
                .collect::<String>(),
        );
        let seen = probe(&desk, "many.rec", 360, false);
        assert_eq!(seen["floating"], 1);
        assert!(seen["height"].as_u64().unwrap() < 10_000, "{}", seen["height"]);
    }
}

#[test]
fn a_file_is_laid_out_by_component_on_a_laptop_and_on_a_phone() {
    if have("chromium") {
        let desk = Desk::new();
        let proved = read("tests/corpus/real/terminates/sat.rec");
        let refused = proved.replace("|| member x ys", "|| member x (y :: ys)");
        for (text, first, picture) in [
            (&proved, ["nnf terminates", "distrib terminates"], "the call graph"),
            (&refused, ["member loops", "prove blocked"], "the calls of the bad cycle"),
        ] {
            desk.write("sat.rec", text);
            let seen = report(&desk, "sat.rec", LAYOUT_PROBE, 1366, false);
            for (seen, is_laptop) in seen.as_array().unwrap().iter().zip([true, false]) {
                let index = seen["index"].as_array().unwrap();
                assert!(index.len() == 14 && index[..2] == first, "{seen}");
                let expected = serde_json::json!({
                    "index": index, "sections": index, "misled": 0, "pictureInView": true,
                    "firstPicture": picture, "beside": is_laptop, "cut": 0, "colours": 5,
                });
                assert_eq!(*seen, expected);
            }
        }
    }
}
