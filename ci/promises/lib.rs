//! A user of the released libraries, which `ci/check-promises` builds against today's.
//!
//! The modules were written out from rustdoc's JSON for the release. They name each public item
//! with its signature, fields, variants and traits, so they compile only while every one is kept.
//! Never change or remove an item in them.

#![allow(dead_code, reason = "the items have only to compile")]

mod driver;
mod driver_async;
mod model;

#[doc = include_str!("released/driver/README.md")]
struct DriverExamples;

#[doc = include_str!("released/model/README.md")]
struct ModelExamples;

#[doc = include_str!("released/doc-comments.md")]
struct ExamplesInDocComments;
