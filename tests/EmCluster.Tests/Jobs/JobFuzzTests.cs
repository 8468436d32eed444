using EmCluster.Formats;
using EmCluster.Jobs;

namespace EmCluster.Tests.Jobs;

public class JobFuzzTests
{
    private const string Earth = """
        "earth": { "strike": 90,
          "layers": [ { "resistivity": 20, "thickness": 400, "coleCole": { "chargeability": 0.2, "tau": 0.1, "exponent": 0.5 } },
                      { "resistivity": 600, "permeability": 2 } ],
          "relief": [ { "interface": 1, "shape": "gaussian", "height": 60, "x": 2000, "width": 500 },
                      { "interface": 0, "shape": "profile", "x": [0, 50, 90], "height": [0, 5, 2] } ] },
        """;

    private const string Wire = """{ "name": "tx", "type": "wire", "points": [[-500, 0], [500, 0, 3]] }""";

    private static readonly InputFile Fields = InputFile.FromBytes("d.csv", """
        source,receiver,frequency,x,y,ex_re,ex_im,ey_re,ey_im,hx_re,hx_im,hy_re,hy_im
        tx,r,8,100,4000,1e-7,1e-7,1e-8,0,1e-7,0,2e-6,0
        """u8.ToArray());

    private static readonly InputFile[] Others =
    [
        InputFile.FromBytes("m.csv", [.. "t,x,y,z\n0,1,2,3\n60,2,1,3\n120,1,2,4"u8]),
        InputFile.FromBytes("p.csv", [.. "station,period,x,bx,bz\na,60,0,1,2\nb,60,900,3,0\nc,60,1500,2,-1\nd,60,2500,1,-2"u8]),
        InputFile.FromBytes("s.csv", [.. "station,x,y,f,rho,phase\na,0,0,1,9,45\na,0,0,9,9,45\nb,500,0,1,9,45\nb,500,0,9,9,45"u8]),
    ];

    [Theory]
    [InlineData($$"""
        { "kind": "simulate", {{Earth}} // a comment
          "sources": [ {{Wire}}, { "name": "c", "type": "magnetic-dipole", "x": 0, "y": 9, "z": -30, "dip": 90 } ],
          "receivers": [ { "name": "s", "x": 2000, "y": 4000, "length": 50 }, { "line": "L", "from": [0, 800], "to": [400, 800], "count": 5 } ],
          "frequencies": [1, { "from": 2, "to": 8, "perOctave": 1 }], "order": 1, "tolerance": 1e-3, "noise": { "relative": 0.02 }, }
        """)]
    [InlineData("""
        { "kind": "invert", "data": ["d.csv"], "transmitter": { "points": [[-500, 0], [500, 0]] }, "model": "layers", "layerCount": 2,
          "constraints": [ { "layer": 1, "thickness": [10, 90] } ], "frequencyRange": [1, 2600], "errorFloor": { "rhoA": 0.05 } }
        """)]
    [InlineData($$"""{ "kind": "analyze", "data": "d.csv", "sources": [ {{Wire}} ], "misalignment": 3, "seed": 4 }""")]
    [InlineData("""
        { "kind": "simulate", "sources": { "name": "p", "type": "plane-wave" }, "periods": { "from": 10, "to": 100, "count": 2 },
          "earth": { "layers": [ { "resistivity": 100 } ],
            "sheet": { "conductance": 4, "patches": [ { "x": [null, 0], "conductance": 9 } ] } },
          "receivers": { "x": { "from": 100, "to": 900, "spacing": 400 }, "y": [0, 50] }, "tolerance": 0.03 }
        """)]
    [InlineData("""
        { "kind": "invert", "data": "s.csv", "model": "interface", "skipStations": [], "layerCount": 2,
          "interface": { "spacing": 400, "smoothing": 100, "boreholes": [ { "x": 10, "depth": 90, "error": 5 } ] } }
        """)]
    [InlineData("""
        { "kind": "gds-transfer", "reference": "A", "periods": [300, { "from": 400, "to": 900, "count": 2 }], "verticalInput": true,
          "data": [ { "file": "m.csv", "station": "A", "latitude": 47, "longitude": 8, "azimuth": 15, "start": "2024-05-10 00:00" },
                    { "file": "m.csv", "station": "B", "latitude": 47.1, "longitude": 8, "interval": 60 } ] }
        """)]
    [InlineData("""
        { "kind": "gds-currents", "data": "p.csv", "periods": [60], "skipStations": ["d"], "depthWeight": 1.5, "referenceX": -900,
          "region": { "x": [0, 2000], "z": [0, 900], "cells": [4, 3] }, "errorFloor": { "field": 0.02 },
          "resolution": { "points": [[500, 300]], "angle": 2 } }
        """)]
    public void A_mutated_job_is_read_or_clearly_refused(string job) => Fuzzer.Run(job, bytes =>
        Assert.NotEmpty(JobPackage.FromUploads(InputFile.FromBytes("job.json", bytes), [Fields, .. Others]).DescribeInFull()));
}
