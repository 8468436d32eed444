using EmCluster.Jobs.GdsCurrents;
using EmCluster.Reports.Pages;
using EmCluster.Reports.Plots;
using OxyPlot;
using static EmCluster.Reports.Pages.Numbers;

namespace EmCluster.Reports.Gds;

/// <summary>Backus–Gilbert averaging functions and their trade-off curves.</summary>
internal static class ResolutionFigures
{
    private const int MostPoints = 6;

    public static void Compose(Page page, SetResult result, string unit)
    {
        page.Section("Resolution").Paragraph(
            $"What the data of {result.Set.Label} can say with no assumption about the currents: every model that fits them has the same "
            + "average under each of these functions. Where a function peaks far above its target, the data alone do not "
            + "resolve that depth.");
        foreach (var appraisal in result.Appraisals.Take(MostPoints))
        {
            page.Figures(Function(result, appraisal), Curve(appraisal, unit));
        }
    }

    private static Plot Function(SetResult result, Appraisal appraisal)
    {
        var (region, average) = (result.Image.Region, appraisal.Average);
        var plot = new Plot(
            $"The averaging function aimed at x = {Short(appraisal.X / 1000)} km, {Short(appraisal.Z / 1000)} km deep, "
                + $"at a trade-off angle of {Short(average.Angle)}°. It peaks {Short(average.PeakZ / 1000)} km deep.",
            new("x (km)"),
            SectionFigures.Depth(region, 0.04))
        {
            Colours = ColourScale.Diverging(new("Weight of a cell")),
        };
        return SectionFigures.WithStations(plot.Cells(SectionFigures.CellsOf(region, cell => appraisal.Weights[cell])), result.Set.Profile)
            .Line("Target", [(appraisal.X / 1000, appraisal.Z / 1000)], Pen.Ink.Marks(MarkerType.Cross, 5));
    }

    private static Plot Curve(Appraisal appraisal, string unit) =>
        new Plot(
            "The trade-off between the error of the average and its spread, which is 0 for a function that holds the target cell alone.",
            new("Spread"),
            Scale.Log($"Error of J (µ{unit.Insert(1, "/m²")})"))
            .Line("Trade-off", appraisal.Curve.Select(point => (point.Spread, 1e6 * point.Error)), Pen.Of(0))
            .Line("As drawn", [(appraisal.Average.Spread, 1e6 * appraisal.Average.Error)], Pen.Of(1).Marks(size: 4.5));
}
