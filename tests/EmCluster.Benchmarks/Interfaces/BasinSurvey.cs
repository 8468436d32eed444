using System.Text;
using EmCluster.Formats;
using EmCluster.Jobs;
using EmCluster.Jobs.Invert.Interfaces;
using EmCluster.Simulations;
using EmCluster.Surveys;
using EmCluster.Testing;
using MathNet.Numerics.Distributions;

namespace EmCluster.Benchmarks.Interfaces;

/// <summary>Makes noisy Ey/Hx soundings of wires, and inverts them for an interface.</summary>
internal static class BasinSurvey
{
    private const double Noise = 0.03;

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
        return (InterfaceOutcome)new JobRun(package.Job).Outcome;
    }
}
