using System.Numerics;
using EmCluster.Earth;
using EmCluster.Jobs.Simulate;
using EmCluster.Reports.Plots;
using EmCluster.Surveys;
using OxyPlot;

namespace EmCluster.Reports.Simulate;

/// <summary>Figures of the fields themselves along a line.</summary>
internal static class ProfileFigures
{
    public static Plot?[] Amplitudes(Traverse line) => line.IsMoving && line.Source is MagneticDipole ? [] :
    [
        Amplitude(line, "E", "V/m", field => field.E.Length),
        Amplitude(line, "H", "A/m", field => field.H.Length),
    ];

    public static IEnumerable<Plot?> Coils(Traverse line)
    {
        var (scale, middle) = (new Scale("% of the free-space field") { LeastSpan = 1e-4 }, line.Count / 2);
        var where = line.IsMoving ? ", at the middle of each pair" : "";
        yield return line.Profile(
            $"In-phase secondary field in a coil parallel to the source{where}.", scale, (i, j) => Response(i, j).Real);
        yield return line.Profile(
            $"Quadrature secondary field in a coil parallel to the source{where}.", scale, (i, j) => Response(i, j).Imaginary);
        if (!line.Earth.IsFlat)
        {
            yield return line.Profile("Anomaly in the in-phase field, against the flat layers.", scale, (i, j) => Anomaly(i, j).Real);
            yield return line.Profile(
                "Anomaly in the quadrature field, against the flat layers.", scale, (i, j) => Anomaly(i, j).Imaginary);
        }

        if (line.Frequencies.Count > 4 || line.Count == 1)
        {
            yield return new Plot(
                $"The secondary field at {line.Readings[middle].Receiver.Name}, in a coil parallel to the source.",
                line.Band.Scale,
                scale)
                .Line("In-phase", line.Spectrum(j => Response(middle, j).Real), Pen.Of(0) with { Mark = MarkerType.Circle })
                .Line("Quadrature", line.Spectrum(j => Response(middle, j).Imaginary), Pen.Of(1) with { Mark = MarkerType.Circle });
        }

        Complex Response(int i, int j) => Pair(line.Earth, i, j).PerCent(line[i, j].Total);

        Complex Anomaly(int i, int j) => Response(i, j) - Pair(line.Earth.Flattened(), i, j).PerCent(line[i, j].Flat);

        CoilPair Pair(EarthModel earth, int i, int j) =>
            new(earth, (MagneticDipole)line.Readings[i].Source, line.Readings[i].Receiver, line.Frequencies[j]);
    }

    /// <summary>The tipper along the line's direction; a flat earth has none.</summary>
    public static Plot?[] Tipper(Traverse a, Traverse b)
    {
        var (along, scale) = (a.Places[^1] - a.Places[0], new Scale("Hz / H") { LeastSpan = 1e-3 });
        return a.Earth.IsFlat ? [] :
        [
            a.Profile("The real part of the tipper, for H along the line.", scale, (i, j) => Along(i, j).Real),
            a.Profile("The imaginary part of the tipper, for H along the line.", scale, (i, j) => Along(i, j).Imaginary),
        ];

        Complex Along(int i, int j)
        {
            var (x, y) = Impedances.Transfer(a[i, j].Total, b[i, j].Total, field => field.H.Z);
            return (x * along.X + y * along.Y) / double.Hypot(along.X, along.Y);
        }
    }

    private static Plot? Amplitude(Traverse line, string name, string unit, Func<Field, double> length)
    {
        var scale = Scale.Log($"|{name}| ({unit})") with { LeastSpan = 0.3 };
        return line.Profile($"The length of {name} along the line.", scale, (i, j) => length(line[i, j].Total))
            ?? new Plot($"The length of {name}.", line.Band.Scale, scale)
            .Line(null, line.Spectrum(j => length(line[0, j].Total)), Pen.Of(0));
    }
}
