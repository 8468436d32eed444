using EmCluster.Reports.Pages;
using OxyPlot;
using OxyPlot.Axes;

namespace EmCluster.Reports.Plots;

/// <summary>Lays a plot out with OxyPlot and draws it as SVG.</summary>
internal static class PlotDrawing
{
    private static readonly OxyColor GridColour = OxyColor.FromUInt32(0xFFE6EAEE);

    public static string Svg(Plot plot, int width)
    {
        var colours = plot.Colours?.Fitted(plot.HeatMap.Select(cell => cell.Value).Concat(plot.ColouredDots.Select(dot => dot.Value)));
        var hasBar = colours is { Names: null };

        // Fixed margins keep the axes of figures above one another in line.
        var margins = new OxyThickness(80, 8, colours is not null ? 88 : 16, 42);
        var area = new OxyRect(0, 0, width, plot.Height).Deflate(margins);
        var (x, y) = Scales(plot, area);
        var model = new PlotModel { PlotMargins = margins, Padding = new(0), PlotAreaBorderColor = Pen.Grey.Colour };
        model.Axes.Add(Axis(x, AxisPosition.Bottom, area.Width / (x.IsLog || x.Most < 1e5 ? 70 : 95)));
        model.Axes.Add(Axis(y, AxisPosition.Left, area.Height / 42));
        if (colours is not null)
        {
            model.Annotations.Add(new ColourLayer(plot, colours));
        }

        plot.Annotations.ForEach(model.Annotations.Add);
        plot.Series.ForEach(model.Series.Add);
        var canvas = new SvgCanvas();
        ((IPlotModel)model).Update(updateData: true);
        ((IPlotModel)model).Render(canvas, new(0, 0, width, plot.Height));
        canvas.Write(new(area.Center.X, plot.Height - 9), x.Title, HorizontalAlignment.Center);
        canvas.Write(new(7, area.Center.Y), y.Title, HorizontalAlignment.Center, rotation: -90);
        if (hasBar)
        {
            DrawBar(canvas, colours!, new(area.Right + 10, area.Top, 12, area.Height));
        }

        var label = Html.Escape($"{y.Title} against {x.Title}");
        return model.GetLastPlotException() is { } error ? throw new InvalidOperationException($"Cannot draw \"{plot.Caption}\".", error)
            : $"<svg viewBox=\"0 0 {width} {plot.Height}\" role=\"img\" aria-label=\"{label}\">{canvas}</svg>";
    }

    /// <summary>The legend is HTML above the plot, so that it wraps and hides no data.</summary>
    public static string Legend(Plot plot)
    {
        var kinds = plot.Colours?.Names?.Select((name, i) => (name, new Pen(plot.Colours.Palette[i]).Marks(MarkerType.Square, 5))) ?? [];
        return $"<div class=\"legend\">{string.Concat(kinds.Concat(plot.Legend).Select(entry => Key(entry.Item1, entry.Item2)))}</div>";
    }

    private static string Key(string label, Pen pen)
    {
        var (canvas, width) = (new SvgCanvas(), pen.Width > 0 ? 24 : 12);
        canvas.DrawLine([new(0, 6), new(width, 6)], pen.Colour, pen.Width, default, pen.Style.GetDashArray(), default);
        canvas.DrawMarker(
            new(width / 2.0, 6),
            pen.Mark,
            null,
            Math.Clamp(pen.Size, 2.5, 4.5),
            pen.IsHollow ? OxyColors.White : pen.Colour,
            pen.Colour,
            1,
            default);
        return $"<span><svg width=\"{width}\" height=\"12\">{canvas}</svg>{Html.Escape(label)}</span>";
    }

    private static (Scale X, Scale Y) Scales(Plot plot, OxyRect area)
    {
        var (cells, margin) = (plot.HeatMap, plot.HeatMap.Count > 0 ? 0 : plot.EqualAxes ? 0.08 : 0.04);
        var x = plot.X.Fitted(
            plot.Points.Select(point => point.X).Concat(cells.Select(cell => cell.X0)).Concat(cells.Select(cell => cell.X1)), margin);
        var y = plot.Y.Fitted(
            plot.Points.Select(point => point.Y).Concat(cells.Select(cell => cell.Y0)).Concat(cells.Select(cell => cell.Y1)), margin);
        var perPixel = Math.Max((x.Most - x.Least)!.Value / area.Width, (y.Most - y.Least)!.Value / area.Height);
        (x, y) = plot.EqualAxes ? (Widened(x, perPixel * area.Width), Widened(y, perPixel * area.Height)) : (x, y);
        var isLongMap = plot.EqualAxes && (x.IsLong || y.IsLong);
        return (x.IsLong || isLongMap ? x.InKilometres() : x, y.IsLong || isLongMap ? y.InKilometres() : y);

        static Scale Widened(Scale scale, double span) =>
            scale with { Least = (scale.Least + scale.Most - span) / 2, Most = (scale.Least + scale.Most + span) / 2 };
    }

    private static Axis Axis(Scale scale, AxisPosition position, double tickCount)
    {
        var ticks = scale.Ticks(tickCount);
        Axis axis = scale.IsLog ? new TickedLogAxis(ticks) : new TickedAxis(ticks);
        (axis.Position, axis.Minimum, axis.Maximum) = (position, scale.Least!.Value, scale.Most!.Value);
        (axis.StartPosition, axis.EndPosition) = scale.IsReversed ? (1, 0) : (0, 1);
        (axis.MajorGridlineStyle, axis.MajorGridlineColor, axis.TicklineColor) = (LineStyle.Solid, GridColour, Pen.Grey.Colour);
        (axis.MajorTickSize, axis.AxisTickToLabelDistance, axis.LabelFormatter) = (4, 3, scale.Label);
        return axis;
    }

    private static void DrawBar(SvgCanvas canvas, ColourScale colours, OxyRect bar)
    {
        canvas.DrawPng(
            bar, IndexedPng.Encode(1, [.. Enumerable.Range(1, colours.Palette.Count).Reverse().Select(i => (byte)i)], colours.Palette));
        foreach (var tick in colours.Scale.Ticks(bar.Height / 42))
        {
            var level = bar.Bottom - colours.Scale.Share(tick) * bar.Height;
            canvas.DrawLine([new(bar.Right, level), new(bar.Right + 3, level)], Pen.Grey.Colour, 1, default, null, default);
            canvas.Write(new(bar.Right + 5, level), colours.Scale.Label(tick), HorizontalAlignment.Left);
        }

        canvas.Write(new(bar.Right + 57, bar.Center.Y), colours.Scale.Title, HorizontalAlignment.Center, rotation: -90);
    }

    // OxyPlot's own ticks leave a log axis of a decade or less with one label or none.
    private sealed class TickedLogAxis(IList<double> ticks) : LogarithmicAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }

    private sealed class TickedAxis(IList<double> ticks) : LinearAxis
    {
        public override void GetTickValues(
            out IList<double> majorLabelValues, out IList<double> majorTickValues, out IList<double> minorTickValues) =>
            (majorLabelValues, majorTickValues, minorTickValues) = (ticks, ticks, []);
    }
}
