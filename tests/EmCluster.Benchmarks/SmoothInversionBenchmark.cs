using EmCluster.Earth;
using EmCluster.Inversion;
using EmCluster.Simulations;
using EmCluster.Surveys;
using MathNet.Numerics;
using MathNet.Numerics.Distributions;

namespace EmCluster.Benchmarks;

/// <summary>A whole smooth inversion of one CSAMT station, against forward calls of empymod on the same earth.</summary>
internal sealed class SmoothInversionBenchmark : Benchmark
{
    public static GroundedWire Wire { get; } = new("tx", [new(-750, 0), new(750, 0)]);

    public static double[] Frequencies { get; } = Generate.LogSpaced(27, 0, Math.Log10(8192));

    /// <summary>The 30 layers of the peer's <c>sounding</c>.</summary>
    public static EarthModel Earth { get; } = new(Generate.LogSpaced(29, Math.Log10(5), Math.Log10(300)).Append(double.PositiveInfinity)
        .Select((thickness, j) => new Layer(100 * Math.Pow(10, Math.Sin(j / 3.0)), thickness)));

    public override string Name => "smooth-inversion";

    public override bool IsHeadline => true;

    /// <summary>Ex/Hy with Gaussian noise of this share of ρa, and errors that say so.</summary>
    public static List<SoundingValue> Sound(
        EarthModel earth, Source source, Receiver receiver, double[] frequencies, double noise, Random random) =>
    [
        .. frequencies.Zip(
            Simulator.Run(new(earth, new([source], [receiver], frequencies)) { Tolerance = 1e-5 }).All(), (frequency, field) =>
        {
            var z = field.Total.E.X / field.Total.H.Y
                * System.Numerics.Complex.Exp(new(Normal.Sample(random, 0, noise / 2), Normal.Sample(random, 0, noise / 2)));
            return SoundingValue.FromImpedance(frequency, ImpedanceComponent.Xy, z, noise / 2 * z.Magnitude) with { Source = source.Name };
        }),
    ];

    public override IEnumerable<Figure> Run()
    {
        var receiver = new Receiver("r", 300, 4000) { Length = 50 };
        var values = Sound(Earth, Wire, receiver, Frequencies, 0.03, new(1));
        var peer = (double?)Peer($"{Shared}/tools/peer_empymod.py", PathOfSurvey("layered"))?["sounding"];
        (string Name, InversionOptions Options)[] cases =
        [
            ("smooth inversion of a CSAMT station, 30 layers, 27 frequencies", new() { LayerCount = 30 }),
            ("the same, robust, to the noise of 3 %", new()
                { LayerCount = 30, Robust = true, ErrorFloor = new() { RhoA = 0.01, Phase = 0.3 } }),
        ];
        foreach (var (name, options) in cases)
        {
            var seconds = WarmCpuSeconds(() => Inverter.Run(values, Wire, receiver, options));
            var ratio = peer is null ? "" : $", {seconds / peer:0.00} forward calls of empymod ({1e3 * peer:0.0} ms each)";
            yield return new(
                name, $"{1e3 * seconds:0.0} ms to rms {Inverter.Run(values, Wire, receiver, options).Rms:0.00}{ratio}", "2 calls");
        }
    }
}
