using System.Numerics;
using EmCluster.Reports.Plots;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>MacInnes (1988), Fig. 4.4 and 4.5: the reflectance before and after the top layer is stripped off.</summary>
internal sealed class Stripping : Chapter
{
    public override IEnumerable<Figure> Run()
    {
        var data = Results.Of("macinnes-4-4").Soundings("wave");
        var model = Results.Of("macinnes-4-5")["models"];
        var (top, second) = (Stratum.Of(model[0], model[1]), Stratum.Of(model[1], model[2]));
        var surface = data.ConvertAll(top.Reflectance);
        Plate.Save(
            "macinnes-4-4",
            2,
            Draw("Fig. 4.4: at the surface", surface, top, mostRoot: 260),
            Draw("Fig. 4.5: with the top layer stripped off", surface.ConvertAll(top.Strip), second, mostRoot: 60));
        var layers = model.Select(row => $"{row["resistivity"]:f1} Ω·m from {row["top"]:f0} m");
        return [new("MacInnes Fig. 4.5: the layers read off", string.Join(", ", layers), "100 from 0, 10 from 150, 300 from 350")];
    }

    private static Plot Draw(string caption, List<Sample> samples, Stratum layer, double mostRoot)
    {
        var shown = samples.Where(sample => sample.Omega < mostRoot * mostRoot)
            .Select(sample => (Root: Math.Sqrt(sample.Omega), Size: sample.Value.Magnitude, sample.Error)).ToList();
        var line = shown.Select(point => (point.Root, Math.Abs(layer.Reflection) / layer.Growth(point.Root * point.Root).Magnitude));
        return new Plot(caption, new("√ω (√(rad/s))"), Scale.Log("|g|") with { Least = 1e-3, Most = 1 }) { Height = 280 }
            .ErrorBars(shown.Select(point => (point.Root, point.Size - point.Error, point.Size + point.Error)), Pen.Of(0))
            .Line("data, with the errors of their noise", shown.Select(point => (point.Root, point.Size)), Pen.Of(0).Marks(size: 2.5))
            .Line("the line read off", line, Pen.Of(1));
    }

    private sealed record Sample(double Omega, Complex Value, double Error);

    private sealed record Stratum(double Resistivity, double Thickness, double Reflection)
    {
        public static Stratum Of(Row layer, Row below)
        {
            var contrast = Math.Sqrt(below["resistivity"] / layer["resistivity"]);
            return new(layer["resistivity"], layer["bottom"] - layer["top"], (1 - contrast) / (1 + contrast));
        }

        public Complex Growth(double omega) => Complex.Exp(2 * Thickness * Complex.Sqrt(new(0, omega * Mu0 / Resistivity)));

        // Eq. 4.21.
        public Sample Reflectance(Row datum)
        {
            var q = Complex.FromPolarCoordinates(Math.Sqrt(datum["rho_a"] / Resistivity), double.DegreesToRadians(datum["phase"] - 45));
            var error = (q / ((1 + q) * (1 + q))).Magnitude * datum["rho_a_error"] / datum["rho_a"];
            return new(Math.Tau * datum["frequency"], (1 - q) / (1 + q), error);
        }

        // Eq. 4.24.
        public Sample Strip(Sample sample)
        {
            var apparent = sample.Value * Growth(sample.Omega);
            var gain = Growth(sample.Omega).Magnitude * (1 - Reflection * Reflection) / Math.Pow((1 - Reflection * apparent).Magnitude, 2);
            return new(sample.Omega, (apparent - Reflection) / (1 - Reflection * apparent), gain * sample.Error);
        }
    }
}
