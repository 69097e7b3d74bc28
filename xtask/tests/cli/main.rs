//! Tests of the real binary, each in an empty folder of its own.

mod bench;
mod chart;
mod clusters;
mod compare;
mod conditions;
mod detector_flags;
mod families;
mod figures;
mod formats;
mod idle;
mod input;
mod inspect;
mod intervals;
mod lab;
mod lesson_pages;
mod lessons;
mod links;
mod onto;
mod outside;
mod plots;
#[cfg(unix)]
mod resume;
#[cfg(unix)]
mod running;
mod serve;
mod sim;
#[cfg(unix)]
mod slurm;
mod theory;
mod upgrade;
