namespace EmCluster.Cli;

/// <summary>A job to start from. Every key that it has as a comment is valid once the slashes are taken off.</summary>
/// <param name="Kind">The job's kind.</param>
/// <param name="Needs">The files that the user must supply, if any.</param>
/// <param name="Text">The document.</param>
internal sealed record JobTemplate(string Kind, string? Needs, string Text)
{
    public static IReadOnlyList<JobTemplate> All { get; } =
    [
        new("simulate", null, """
            // Computes E and H for a survey over a given earth. It runs as it stands.
            // Units are m, Hz and Ω·m; x is north, y east and z down. `emcluster schema` prints every key.
            {
              "kind": "simulate",
              "title": "A CSAMT line",
              "earth": {
                // Top down; the last has no thickness.
                "layers": [ { "resistivity": 100, "thickness": 400 }, { "resistivity": 500 } ],
                // Interface 0 is the ground, and n the base of layer n. A height is upwards.
                // Other shapes are cosine, step, profile and grid.
                // "relief": [ { "interface": 1, "shape": "gaussian", "height": 40, "x": 1000, "width": 500 } ],
              },
              // Other types are loop, electric-dipole, magnetic-dipole, line and plane-wave.
              "sources": [ { "name": "tx", "type": "wire", "points": [[-500, 0], [500, 0]], "current": 10 } ],
              // Or points, as { "name": "s1", "x": 0, "y": 6000 }, or a table, as "stations.csv". `length` is the dipole's.
              "receivers": [ { "line": "L1", "from": [0, 6000], "to": [2000, 6000], "spacing": 100, "length": 100 } ],
              // Or a list. "periods" may stand in their place.
              "frequencies": { "from": 1, "to": 4096, "perOctave": 1 },

              // For relief: 1, 2, "converged", or "auto", which is the cheapest that is good to 1 %.
              // "order": "auto",
              // The bound on the numerical error, as a share of the field.
              // "tolerance": 1e-3,
              // For synthetic data.
              // "noise": { "relative": 0.02, "seed": 1 },
            }
            """),
        new("invert", "your sounding files (Zonge .avg, EDI, EMTF XML or a table)", """
            // Finds the layers under each station. Supply the data.
            // Units are m, Hz and Ω·m; x is northing and y easting. `emcluster schema` prints every key.
            {
              "kind": "invert",
              // Zonge .avg, EDI, EMTF XML or tables: files, folders or wildcards, relative to this file.
              "data": ["soundings.csv"],
              // "smooth", "layers" (a few, with their errors) or "direct".
              "model": "smooth",
              // Finds outliers and leaves them out.
              "robust": true,

              // The electrodes of a wire that the files do not place. Without it, the near field is left out.
              // For a broadside survey, { "offset": 6000, "length": 1000 } will do.
              // "transmitter": { "points": [[-500, 0], [500, 0]] },
              // Draws each station's model towards its neighbours'.
              // "lateral": true,
              // The least errors: a fraction, and degrees.
              // "errorFloor": { "rhoA": 0.05, "phase": 1.43 },
              // "components": ["xy"],
              // "frequencyRange": [1, 4096],
              // "staticShift": true,
            }
            """),
        new("analyze", "your field tables or full impedance tensors", """
            // Tests whether E and H are at right angles, and so whether a plane-wave model is allowed. Supply the data.
            // `emcluster schema` prints every key.
            {
              "kind": "analyze",
              // Field tables with Ex, Ey, Hx and Hy, or files of full impedance tensors, relative to this file.
              "data": ["fields.csv"],

              // Transmitters that the files do not place, matched with the data by name; x is north and y east, in m.
              // "sources": [ { "name": "tx", "type": "wire", "points": [[-500, 0], [500, 0]] } ],
              // How far the sensors' directions may be off, in degrees.
              // "misalignment": 2,
            }
            """),
        new("gds-transfer", "your magnetograms (IAGA-2002, or tables of time, bx, by, bz)", """
            // Estimates transfer functions and induction arrows from magnetograms. Supply the data.
            // `emcluster schema` prints every key.
            {
              "kind": "gds-transfer",
              // IAGA-2002 files, or a table of time, bx, by, bz (nT) for each station; either may be gzipped.
              // An entry can place its station, as { "file": "site.csv", "x": 5200, "y": -800 }.
              "data": ["magnetograms/*"],

              // The station whose field is normal. Without one, each station's z is related to its own x and y.
              // "reference": "REF",
              // In s. Without them, four to a decade, as far as the records allow.
              // "periods": [300, 600, 1200, 2400],
              // Parkinson's arrows point towards conductors, and Wiese's away.
              // "arrows": "parkinson",
            }
            """),
        new("gds-currents", "your table of anomalies, files of tippers or transfer.csv", """
            // Finds the buried currents behind a magnetic anomaly. Supply the data.
            // Units are m, s and nT; z is down. `emcluster schema` prints every key.
            {
              "kind": "gds-currents",
              // A table of profile, period, x, bx_re, bx_im, bz_re, bz_im, bx_error, bz_error;
              // or EDI files with tippers; or the transfer.csv of a gds-transfer job.
              "data": "profiles.csv",
              // "l1" finds concentrated currents and their depths; "l2" finds only where they lie along the profile.
              "norm": "l1",

              // Where the currents may be. Without it, under the profile and a little beyond.
              // "region": { "x": [0, 80000], "z": [0, 40000], "cells": [32, 32] },
              // If the data are differences from a station, its x.
              // "referenceX": 0,
              // As a share of the largest datum. Errors stated too small make currents too shallow.
              // "errorFloor": { "field": 0.02 },
            }
            """),
    ];
}
