// The libraries that pages load with a script tag.
declare const htmx: any;
declare const Plotly: any;
