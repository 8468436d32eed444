using System.Text;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Jobs.Invert.Interfaces;
using EmCluster.Simulations;
using EmCluster.Surveys;
using MathNet.Numerics.Distributions;

namespace EmCluster.Benchmarks.Interfaces;

/// <summary>Makes noisy Ey/Hx soundings of wires, and takes a job for interfaces through its rounds on the calling thread.</summary>
internal sealed class BasinSurvey : IPieces, IResultFiles
{
    private const double Noise = 0.03;

    private readonly List<byte[][]> rounds = [];

    /// <summary>The sounding table, with 3 % of noise on the apparent resistivity and as much on the phase.</summary>
    public static byte[] Sound(Simulation simulation, Random random)
    {
        var (survey, result, table) = (simulation.Survey, Simulator.Run(simulation), new MemoryStream());
        SoundingValue Value(int source, int frequency, int receiver)
        {
            var (field, normal) = (result[source, frequency, receiver].Total, new Normal(0, Noise / 2, random));
            var impedance = field.E.Y / field.H.X * System.Numerics.Complex.Exp(new(normal.Sample(), normal.Sample()));
            var error = Noise / 2 * impedance.Magnitude;
            var value = SoundingValue.FromImpedance(survey.Frequencies[frequency], ImpedanceComponent.Yx, impedance, error);
            return value with { Source = survey.Sources[source].Name };
        }

        DataFiles.WriteSoundings(table, survey.Receivers.Select((receiver, i) => new Station(receiver.Name)
        {
            X = receiver.Location.X,
            Y = receiver.Location.Y,
            Azimuth = 0,
            Values =
                [.. survey.Sources.SelectMany((_, source) => survey.Frequencies.Select((_, frequency) => Value(source, frequency, i)))],
        }));
        return table.ToArray();
    }

    public static InterfaceOutcome Invert(string json, byte[] soundings)
    {
        var package = JobPackage.FromUploads(
            InputFile.FromBytes("job.json", Encoding.UTF8.GetBytes(json)), [InputFile.FromBytes("soundings.csv", soundings)]);
        var (job, store, none) = (package.Job, new BasinSurvey(), CancellationToken.None);
        var last = job.FirstRound();
        for (var next = last; next is not null; next = job.NextRound(last, store, none))
        {
            last = next;
            byte[] Piece(int blocks, int group) =>
                job.Combine(last, group, [.. Enumerable.Range(0, blocks).Select(block => job.Compute(last, group, block, store, none))]);
            store.rounds.Add([.. last.Blocks.Select(Piece)]);
        }

        return (InterfaceOutcome)job.Write(last, store, store, none);
    }

    public byte[] Read(int round, int group) => rounds[round][group];

    public Stream Create(string name) => Stream.Null;
}
