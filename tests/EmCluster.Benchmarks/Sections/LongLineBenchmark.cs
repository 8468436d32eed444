using System.Diagnostics;
using System.Globalization;
using System.Numerics;
using System.Text;
using EmCluster.Earth;
using EmCluster.Simulations;
using EmCluster.Surveys;
using EmCluster.Testing;
using MathNet.Numerics.Distributions;

namespace EmCluster.Benchmarks.Sections;

/// <summary>
/// A broadside CSAMT line, and one of ten times the stations and the length. As in the field, the transmitter moves with each spread of
/// 30 dipoles, which has a hill, a buried conductor and a shallow resistor.
/// </summary>
internal sealed class LongLineBenchmark : Benchmark
{
    private const int Dipoles = 30;
    private const double Dipole = 50, Spread = Dipoles * Dipole, Offset = 5000, Noise = 0.04;

    private static readonly double[] Frequencies = [4, 16, 64, 256, 1024, 4096];

    public override string Name => "long-section";

    public override IEnumerable<Figure> Run()
    {
        var (few, many) = (Invert(1), Invert(10));
        yield return new("30 CSAMT stations", $"{few.Seconds:f1} s to rms {few.Rms:f2}");
        yield return new(
            "300 on a line ten times as long", $"{many.Seconds / few.Seconds:f1} × ({many.Seconds:f0} s) to rms {many.Rms:f2}", "15 ×");
        yield return new("peak memory, with every piece kept in it", $"{Process.GetCurrentProcess().PeakWorkingSet64 >> 20} MB", "4 GB");
    }

    private static (double Seconds, double Rms) Invert(int spreads)
    {
        var middles = Enumerable.Range(0, spreads).Select(spread => spread * Spread).ToList();
        var earth = new EarthModel(new(200, 400), new(1000))
        {
            Relief = [.. middles.Select(x => new GaussianRidge(0, 40, x - 300, 300))],
            Blocks = [.. middles.SelectMany(x => new Block[] { new(x + 100, x + 400, 80, 250, 15), new(x - 500, x - 350, 10, 70, 1500) })],
        };
        var wires = middles.Select((x, i) => $$"""{ "name": "t{{i}}", "type": "wire", "points": [[{{x - 750}}, 0], [{{x + 750}}, 0]] }""");
        var job = $$"""
            { "kind": "invert", "data": "line.csv", "model": "section", "earth": { "strike": 90 },
              "sources": [{{string.Join(", ", wires)}}],
              "errorFloor": { "rhoA": {{Noise}}, "phase": {{double.RadiansToDegrees(Noise / 2)}} } }
            """;
        var table = Sound(earth, middles);

        var start = Environment.CpuUsage.TotalTime;
        var outcome = JobRun.Of(job, ("line.csv", table)).Outcome;
        return ((Environment.CpuUsage.TotalTime - start).TotalSeconds, (double)outcome.Summary["rms"]!);
    }

    private static string Sound(EarthModel earth, List<double> middles)
    {
        var noise = new Normal(0, Noise / 2, new Random(1));
        var table = new StringBuilder("station,x,y,z,azimuth,length,source,frequency,component,rho_a,phase\n");
        foreach (var (spread, middle) in middles.Index())
        {
            var first = middle - (Spread - Dipole) / 2;
            var receivers = Enumerable.Range(0, Dipoles)
                .Select(i => new Receiver($"{spread * Dipoles + i}", first + i * Dipole, Offset) { Length = Dipole }).ToList();
            var wire = new GroundedWire($"t{spread}", [new(middle - 750, 0), new(middle + 750, 0)]);
            var fields = Simulator.Run(new(earth, new([wire], receivers, Frequencies)) { Order = ReliefOrder.Converged, Tolerance = 0.01 });
            foreach (var (r, receiver) in receivers.Index())
            {
                var x = receiver.Location.X;
                var place = FormattableString.Invariant($"{receiver.Name},{x},{Offset},{earth.InterfaceZ(0, x, 0)},0,{Dipole}");
                foreach (var (f, frequency) in Frequencies.Index())
                {
                    var field = fields[0, f, r].Total;
                    var value = SoundingValue.FromImpedance(
                        frequency, ImpedanceComponent.Xy, field.E.X / field.H.Y * Complex.Exp(new(noise.Sample(), noise.Sample())));
                    table.Append(CultureInfo.InvariantCulture, $"{place},{wire.Name},{frequency},xy,{value.RhoA},{value.Phase}\n");
                }
            }
        }

        return table.ToString();
    }
}
