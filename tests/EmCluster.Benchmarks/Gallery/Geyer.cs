using EmCluster.Reports.Plots;
using EmCluster.Simulations;

namespace EmCluster.Benchmarks.Gallery;

/// <summary>Geyer (1970), Fig. 9 to 27: master curves of an anticline and a syncline.</summary>
internal sealed class Geyer : Chapter
{
    private const double Cover = 100, Thickness = 500, Height = 175, Width = 500;
    private const double UnitFrequency = Cover / (Math.Tau * Mu0 * Thickness * Thickness);

    private static readonly Scale Offset = new("Distance from the axis (m)"), Field = new("|E| / |E| of flat layers");
    private static readonly Scale Wavelength = Scale.Log("Radian wavelength / cover");

    public override IEnumerable<Figure> Run()
    {
        var (anticline, syncline) = (Results.Of("geyer-anticline").Readings, Results.Of("geyer-syncline").Readings);
        var (ridge, trough) = (anticline.FindAll(IsOnAxis), syncline.FindAll(IsOnAxis));
        var peaks = Panel("On the axis", Wavelength, Field)
            .Line("anticline", ridge.Select(reading => (WavelengthOf(reading), SizeOf(reading))), Pen.Of(0))
            .Line("syncline", trough.Select(reading => (WavelengthOf(reading), SizeOf(reading))), Pen.Of(1));
        Plate.Save(
            "geyer",
            3,
            Contrasts("Fig. 9–12: anticline", Height),
            Contrasts("Fig. 9–12: syncline", -Height),
            Heights(),
            Wavelengths("Fig. 17–20: anticline", anticline),
            Wavelengths("Fig. 21–24: syncline", syncline),
            peaks);
        return [Peaks("anticline", ridge), Peaks("syncline", trough)];

        static bool IsOnAxis(Reading reading) => reading.Total["x"] == 0;
    }

    private static Figure Peaks(string shape, List<Reading> axis) => new(
        $"Geyer's {shape}: E on the axis, by radian wavelength",
        string.Join(", ", axis.Where((_, i) => i % 2 == 0).Select(reading => $"{WavelengthOf(reading):g3}: {SizeOf(reading):f3}")));

    private static double WavelengthOf(Reading reading) => Math.Sqrt(UnitFrequency / reading.Total["frequency"]);

    private static double SizeOf(Reading reading) => reading.OverFlat("ex").Magnitude;

    private static Plot Panel(string caption, Scale x, Scale y) => new(caption, x, y) { Height = 240 };

    private static Plot Contrasts(string caption, double height)
    {
        var plot = Panel(caption, Offset, Field);
        foreach (var (i, contrast) in new[] { 100, 10, 0.1, 0.01 }.Index())
        {
            var curve = new MasterCurves(Cover, contrast * Cover, Width, UnitFrequency)
                .Curve(Thickness, height, Enumerable.Range(0, 26).Select(k => 100.0 * k));
            plot.Line($"ρ₂/ρ₁ = {contrast}", curve.Select(point => (point.Offset, point.E.Magnitude)), Pen.Of(i));
        }

        return plot;
    }

    private static Plot Wavelengths(string caption, List<Reading> readings)
    {
        var plot = Panel(caption, Offset, Field);
        foreach (var (i, ratio) in new[] { 0.5, 1, 2, 16 }.Index())
        {
            var curve = readings.Where(reading => Math.Abs(WavelengthOf(reading) / ratio - 1) < 0.01);
            plot.Line($"{ratio} h", curve.Select(reading => (reading.Total["x"], SizeOf(reading))), Pen.Of(i));
        }

        return plot;
    }

    private static Plot Heights()
    {
        var plot = Panel("Fig. 27: peak and height", new("Height / cover"), Field);
        (string Label, ReliefOrder Order, Pen Pen)[] orders =
        [
            ("converged", ReliefOrder.Converged, Pen.Ink),
            ("order 1", ReliefOrder.First, Pen.Of(0).Dashed()),
            ("order 2", ReliefOrder.Second, Pen.Of(1).Dashed()),
        ];
        double[] shares = [-0.8, -0.6, -0.4, -0.2, 0.05, 0.2, 0.35, 0.5, 0.6, 0.7, 0.8];
        foreach (var (label, order, pen) in orders)
        {
            var curves = new MasterCurves(Cover, 100 * Cover, Width, UnitFrequency / 256) { Order = order };
            plot.Line(label, shares.Select(share => (share, curves.Peak(Thickness, share * Thickness))), pen);
        }

        return plot;
    }
}
