// Which part of the chart is in view. Zooming, searching and scrolling down all keep jobs in it.

const MOST_ZOOM = 32;
// `wanted` is the zoom that the user has set. A search lowers `zoom` below it until its jobs fit.
const view = { wrapped: false, zoom: 1, wanted: 1, spots: [] };

function isAcross({ left, right }) {
  const { scrollLeft, clientWidth } = byId("gantt-bars");
  return right > scrollLeft && left < scrollLeft + clientWidth;
}

// The spots on the lines that the window shows; all of them if it shows none.
function spotsOnScreen() {
  const { top } = byId("gantt-bars").getBoundingClientRect();
  const hidden = byId("gantt-axis").offsetHeight;
  const spots = view.spots.filter(({ y }) => top + y > hidden && top + y < innerHeight);
  return spots.length ? spots : view.spots;
}

const reachOf = (spots) => [least(spots.map((spot) => spot.left)), most(spots.map((spot) => spot.right))];

// Scrolls sideways to all of `spots` if they fit, and else to the first.
function scrollToSpots(spots) {
  if (!spots.length) return;
  const bars = byId("gantt-bars");
  const [left, right] = reachOf(spots);
  bars.scrollLeft = right - left < bars.clientWidth ? (left + right - bars.clientWidth) / 2 : spots[0].left - bars.clientWidth / 8;
  byId("gantt-axis").scrollLeft = bars.scrollLeft;
}

function followJobs() {
  if (view.zoom === 1 || !onScreen(byId("gantt-bars").getBoundingClientRect())) return;
  const spots = spotsOnScreen();
  if (!spots.some(isAcross)) scrollToSpots(spots);
}

// The first of the jobs in view stays in view, with as many of the others as fit.
function zoomBy(factor) {
  const lines = spotsOnScreen();
  const seen = new Set(lines.some(isAcross) ? lines.filter(isAcross) : lines);
  const places = [...view.spots.keys()].filter((place) => seen.has(view.spots[place]));
  view.zoom = view.wanted = Math.min(Math.max(view.zoom * factor, 1), MOST_ZOOM);
  showGantt();
  scrollToSpots(places.map((place) => view.spots[place]).filter(Boolean));
  // The buttons stay under the pointer, unless the jobs are all below the window.
  if (byId("gantt-bars").getBoundingClientRect().top + 2 * MARGIN > innerHeight) byId("chart").scrollIntoView();
}

// After a search or a filter that `narrows` the jobs, the chart shows all that are left.
function revealJobs(narrows) {
  const [left, right] = reachOf(view.spots);
  const fitting = narrows && view.spots.length ? (0.9 * view.zoom * byId("gantt-bars").clientWidth) / (right - left) : Infinity;
  const zoom = Math.max(Math.min(view.wanted, 2 ** Math.floor(Math.log2(fitting))), 1);
  if (zoom !== view.zoom) {
    view.zoom = zoom;
    showGantt();
  }
  scrollToSpots(view.spots);
  if (!narrows) return;
  const lowest = byId("gantt-bars").getBoundingClientRect().top + most([0, ...view.spots.map((spot) => spot.y)]);
  // The search box stays in view, since the user may still be typing.
  if (lowest + MARGIN > innerHeight) document.querySelector(".filters").scrollIntoView();
}
