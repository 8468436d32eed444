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
    public void A_mutated_job_is_read_or_clearly_refused(string job) =>
        Fuzzer.Run(job, bytes => Assert.NotEmpty(JobPackage.FromUploads(InputFile.FromBytes("job.json", bytes), [Fields]).Job.Description));
}
