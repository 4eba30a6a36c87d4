// storeplanner/three_js.py puts it there. A relative path needs no import map, which the content policy would forbid.
export * from "../../../vendor/three/three.module.js";
