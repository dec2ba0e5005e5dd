#include "report/player.hpp"

#include "report/data_url.hpp"
#include "report/text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace meniscus::report {
namespace {

/// It follows the figure. The slider has the arrow keys, Home and End by itself.
constexpr std::string_view player_script = R"({
const film = document.currentScript.previousElementSibling;
const [picture, button, slider, label] = ["img", "button", "input", "output"].map(part => film.querySelector(part));
const shots = JSON.parse(film.querySelector("script").textContent);
const last = shots.length - 1;
const time = n => Number(shots[n][0]);
const duration = Math.max(Math.min(500 * last, 8000), 33 * last);
let timer = null;

function show(n) {
    slider.value = n;
    picture.src = shots[n][1];
    picture.alt = label.textContent = "t = " + shots[n][0];
    slider.setAttribute("aria-valuetext", picture.alt);
}
function pause() {
    clearTimeout(timer);
    timer = null;
    button.textContent = "Play";
}
// Simulated time passes evenly, however the frames are spaced.
function playFrom(n) {
    show(n);
    if (n === last) {
        return pause();
    }
    const share = (time(n + 1) - time(n)) / (time(last) - time(0));
    timer = setTimeout(playFrom, duration * (share > 0 && share <= 1 ? share : 1 / last), n + 1);
    button.textContent = "Pause";
}
button.onclick = () => timer === null ? playFrom(slider.valueAsNumber % last) : pause();
slider.oninput = () => {
    pause();
    show(slider.valueAsNumber);
};
slider.onkeydown = event => {
    if (event.key === " ") {
        event.preventDefault();
        button.click();
    }
};
slider.setAttribute("aria-valuetext", picture.alt);
label.style.minWidth = 4 + Math.max(...shots.map(shot => shot[0].length)) + "ch";
button.hidden = slider.hidden = false;
})";

/// Enough to tell the shots apart, as in a short stretch late in a run.
int digits_for(const std::vector<Shot>& shots) {
    int digits = 4;
    const auto look_alike = [&](const Shot& a, const Shot& b) {
        return a.time < b.time && readable(a.time, digits) == readable(b.time, digits);
    };
    while (digits < 12 && std::ranges::adjacent_find(shots, look_alike) != shots.end()) {
        ++digits;
    }
    return digits;
}

} // namespace

std::string player(const Film& film, const std::string& file, const std::string& notes_html) {
    const int digits = digits_for(film.shots);
    const bool plays = film.shots.size() > 1;
    std::string html = fmt::format(
        R"(<figure class="film"><img alt="t = {0}" style="--width: {1}; --height: {2}" src="{3}">)"
        "\n"
        R"(<figcaption><div class="controls">{4}<output aria-live="off">t = {0}</output>)"
        R"(<a download="{5}" title="The last frame">PNG</a></div>)"
        "\n{6}</figcaption>",
        readable(film.time, digits), film.width, film.height, data_url("png", film.poster),
        plays ? fmt::format(R"(<button type="button" hidden>Play</button><input type="range" aria-label="Frame" )"
                            R"(min="0" max="{0}" value="{0}" autocomplete="off" hidden>)",
                            film.shots.size() - 1)
              : "",
        escaped(file), notes_html);
    if (!plays) {
        return html + "</figure>\n";
    }
    html += R"(<script type="application/json">)";
    for (const Shot& shot : film.shots) {
        html += fmt::format("{}\n[\"{}\",\"{}\"]", &shot == &film.shots.front() ? '[' : ',',
                            readable(shot.time, digits), data_url("jpeg", shot.jpeg));
    }
    return html.append("]</script></figure>\n<script>").append(player_script).append("</script>\n");
}

} // namespace meniscus::report
