using EmCluster.Lateral;
using EmCluster.Reports.Plots;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>MacInnes (1988), Fig. 5.4 to 5.6: by how much first-order waves miss the boundary conditions.</summary>
internal sealed class Residuals : Chapter
{
    private const double StandardHeight = 0.2, StandardWavelength = 16, Contrast = 10;

    public override IEnumerable<Figure> Run()
    {
        var height = Panel("Fig. 5.4: by height", "Height (skin depths)")
            .Line(null, Geometric(0.01, 1, 21).Select(a => (a, Residual(a, StandardWavelength, Contrast))), Pen.Of(0))
            .Line("his rule: 10 % at 0.28", [(0.28, 10)], Pen.Of(1).Marks());
        var slope = Panel("Fig. 5.5: by slope", "Greatest slope");
        foreach (var (i, a) in new[] { 0.05, 0.1, 0.2 }.Index())
        {
            slope.Line($"{a} δ", Geometric(0.01, 1, 21).Select(s => (s, Residual(a, Math.Tau * a / s, Contrast))), Pen.Of(i));
        }

        var contrast = Panel("Fig. 5.6: by contrast", "ρ below / ρ above")
            .Line(null, Geometric(1e-4, 1e4, 160).Select(ratio => (ratio, Residual(StandardHeight, StandardWavelength, ratio))), Pen.Of(0));
        Plate.Save("macinnes-5-4", 3, height, slope, contrast);
        return
        [
            new("MacInnes Fig. 5.4: residual at 0.28 skin depths", $"{Residual(0.28, StandardWavelength, Contrast):f1} %", "10 %"),
            new("MacInnes Fig. 5.5: at 0.05 δ and a slope of 0.275", $"{Residual(0.05, Math.Tau * 0.05 / 0.275, Contrast):f1} %", "10 %"),
            new("MacInnes Fig. 5.6: residual at contrasts of 1e-4 and 1e4", $"{Standard(1e-4):f1} % and {Standard(1e4):f1} %"),
        ];

        static double Standard(double ratio) => Residual(StandardHeight, StandardWavelength, ratio);
    }

    private static Plot Panel(string caption, string axis) =>
        new(caption, Scale.Log(axis), Scale.Log("Mean residual (%)")) { Height = 260 };

    /// <summary>In per cent, for lengths in skin depths.</summary>
    private static double Residual(double height, double wavelength, double contrast)
    {
        var boundary = new UndulatingInterface(new(100), new(100 * contrast), frequency: 100);
        return 100 * boundary.MeanResidual(height * boundary.SkinDepth, wavelength * boundary.SkinDepth);
    }
}
