// The libraries that pages load with a script tag.
declare const htmx: any;
declare const Plotly: any;

/** From requests.js. Null if the request failed, which the user has then been told. */
declare var backgroundFetch: (
  address: string | URL,
  options?: RequestInit & { headers?: Record<string, string> },
) => Promise<Response | null>;
