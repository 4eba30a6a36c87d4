"""The store that people walk into.

`floor` builds it from a layout and `displays` fills it from a plan, for the browser and for `gltf` alike. In a live
visit, `watching` says what someone sees now, `shopping` is what a link lets a shopper do, and `presence` holds poses.
"""
