using System.Runtime.CompilerServices;
using EmCluster.Numerics;
using EmCluster.Surveys;

namespace EmCluster.Lateral.Surfaces;

/// <summary>
/// Integrates height × source's field × receiver's response in one walk down a quadtree. A box a size or more from the source and
/// from a receiver radiates to it as dipoles at its nodes, so each receiver needs some 25 boxes of each size. The source's
/// field passes down the tree as a polynomial; the moments of boxes near the source pass up it. It belongs to one thread.
/// </summary>
internal sealed class SheetIntegral
{
    private readonly DipoleSheet sheet;
    private readonly SurveyPoints points;
    private readonly BoxRule rule;
    private readonly ReliefWeights weights;
    private readonly PatchIntegral patches;
    private readonly bool isTapered;
    private readonly CancellationToken cancel;
    private readonly DipoleSet dipoles = new();
    private readonly double[] offsetsX;
    private readonly double[] offsetsY;

    private SheetIntegral(DipoleSheet sheet, Source source, SurveyPoints points, CancellationToken cancel)
    {
        (this.sheet, this.points, this.cancel, rule) = (sheet, points, cancel, new(sheet.Order));
        (weights, patches) = (new(sheet.Relief, rule), new(sheet, rule));
        isTapered = source is PlaneWave && sheet.Relief.IsEndless;
        (offsetsX, offsetsY) = (new double[rule.Count + ComplexVector.Lanes], new double[rule.Count + ComplexVector.Lanes]);
    }

    /// <summary>Adds the sheet's anomaly, in map axes, to each of the readings of one source.</summary>
    public static void Add(DipoleSheet sheet, Source source, SurveyPoints points, Span<Field> anomalies, CancellationToken cancel)
    {
        var integral = new SheetIntegral(sheet, source, points, cancel);
        var top = new Level(integral.rule.Count, null);
        Array.Fill(top.Field, source is PlaneWave wave ? sheet.PlaneWave(wave) : default);
        top.Near.AddRange(points.Emitters);
        top.Waiting.AddRange(points.Targets);
        integral.Visit(sheet.Root, 0, top, feedsParent: false);
        integral.AddRibbon();
        foreach (var target in points.Targets)
        {
            anomalies[target.Reading] += (target.Weights * target.Sum).ToField().FromFrame(sheet.Relief.Axis);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Visit(Box box, int quadrant, Level parent, bool feedsParent)
    {
        cancel.ThrowIfCancellationRequested();
        if (!sheet.Relief.Overlaps(box.Block.Area))
        {
            return;
        }

        var level = parent.Below ??= new(rule.Count, parent);
        level.Box = box;
        rule.Interpolate(parent.Field, quadrant, level.Field);
        var isRough = SortEmitters(box, parent, level);
        SortTargets(box, isRough, parent, level);
        var isWanted = feedsParent || level.Served.Count > 0;
        level.Kinds = sheet.Kinds;
        if (isWanted)
        {
            StartMoments(box, isRough, level);
        }

        for (var child = 0; child < 4 && (level.Waiting.Count > 0 || (isRough && isWanted)); child++)
        {
            Visit(box.Child(child), child, level, isRough && isWanted);
        }

        if (level.Served.Count > 0 && (isRough || sheet.Relief.Overlaps(box.Area)))
        {
            Radiate(box, level);
        }

        if (feedsParent)
        {
            rule.AddToParent(level.Moments, quadrant, parent.Moments);
            parent.Kinds |= level.Kinds;
        }
    }

    /// <summary>Takes remote emitters into the box's field, and says whether any other is too near for its nodes to integrate.</summary>
    private bool SortEmitters(Box box, Level parent, Level level)
    {
        var isRough = box.Size > sheet.LargestBox;
        level.Near.Clear();
        level.Within.Clear();
        foreach (var emitter in parent.Near)
        {
            var separation = emitter.Site.Separation(box);
            if (emitter.Site.HasInPatch(box))
            {
                if (box.Holds(emitter.Site.At))
                {
                    level.Within.Add(emitter);
                }
            }
            else if (separation >= sheet.Remote * sheet.Remote && 2 * box.Size <= sheet.LargestBox)
            {
                AddField(emitter, box, level.Field);
            }
            else
            {
                level.Near.Add(emitter);
                isRough |= separation < 1;
            }
        }

        return isRough;
    }

    private void SortTargets(Box box, bool isRough, Level parent, Level level)
    {
        var least = box.Size > sheet.LargestBox ? double.PositiveInfinity : isRough ? sheet.Remote * sheet.Remote : 1;
        level.Served.Clear();
        level.Waiting.Clear();
        foreach (var target in parent.Waiting)
        {
            if (!target.Site.HasInPatch(box))
            {
                (target.Site.Separation(box) >= least ? level.Served : level.Waiting).Add(target);
            }
            else if (box.Holds(target.Site.At))
            {
                target.Sum += patches.Read(target, box, level.Host.Box, level.Host.Field);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddField(Emitter emitter, Box box, Sextet[] field)
    {
        var nodes = rule.Gauss.Nodes;
        var (half, x, y) = (box.Size / 2, box.X - emitter.Site.At.X, box.Y - emitter.Site.At.Y);
        for (var (j, node) = (0, 0); j < nodes.Length; j++)
        {
            for (var i = 0; i < nodes.Length; i++, node++)
            {
                (offsetsX[node], offsetsY[node]) = (x + half * (1 + nodes[i]), y + half * (1 + nodes[j]));
            }
        }

        emitter.AddFields(offsetsX, offsetsY, field);
    }

    /// <summary>The box's moments, but for those that a rough box has from its children.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void StartMoments(Box box, bool isRough, Level level)
    {
        var moments = level.Moments;
        if (isRough || !sheet.Relief.Overlaps(box.Area))
        {
            Array.Clear(moments);
        }
        else
        {
            level.Field.CopyTo(moments, 0);
            foreach (var emitter in level.Near)
            {
                AddField(emitter, box, moments);
            }

            Span<double> heights = stackalloc double[moments.Length];
            weights.Fill(box, heights);
            if (isTapered)
            {
                Taper(box, heights);
            }

            for (var node = 0; node < moments.Length; node++)
            {
                moments[node] = heights[node] * (sheet.Contrasts * moments[node]);
            }
        }

        foreach (var emitter in level.Within)
        {
            patches.Spread(emitter, box, level.Host.Box, level.Host.Moments);
            level.Host.Kinds = Kinds.All;
        }
    }

    private void Taper(Box box, Span<double> heights)
    {
        var nodes = rule.Gauss.Nodes;
        for (var node = 0; node < heights.Length; node++)
        {
            var local = new Point(nodes[node % nodes.Length], nodes[node / nodes.Length], 0);
            heights[node] *= sheet.Taper(box.Area.Centre + box.Size / 2 * local);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Radiate(Box box, Level level)
    {
        var nodes = rule.Gauss.Nodes;
        dipoles.Clear();
        for (var j = 0; j < nodes.Length; j++)
        {
            for (var i = 0; i < nodes.Length; i++)
            {
                dipoles.Add(box.Size / 2 * (1 + nodes[i]), box.Size / 2 * (1 + nodes[j]), level.Moments[dipoles.Count]);
            }
        }

        foreach (var target in level.Served)
        {
            var at = target.Site.At;
            target.Sum += target.Radiator.Field(dipoles, at.X - box.X, at.Y - box.Y, level.Kinds);
        }
    }

    private void AddRibbon()
    {
        foreach (var (z, ribbon) in points.Ribbon)
        {
            foreach (var targets in points.Targets.GroupBy(target => target.Site.At.Z))
            {
                var radiator = sheet.Radiator(z, targets.Key);
                foreach (var target in targets)
                {
                    target.Sum += radiator.Field(ribbon, target.Site.At.X, target.Site.At.Y, Kinds.All);
                }
            }
        }
    }

    /// <summary>The working space of the box that is being visited at one depth of the tree.</summary>
    private sealed class Level(int nodes, Level? above)
    {
        public Box Box { get; set; }

        public Level? Above => above;

        /// <summary>The box whose polynomials serve a patch round this one; its own would magnify rounding that far out.</summary>
        public Level Host => Above!.Above!;

        /// <summary>The field at the nodes of all emitters but the near ones.</summary>
        public Sextet[] Field { get; } = new Sextet[nodes];

        public Sextet[] Moments { get; } = new Sextet[nodes];

        public Kinds Kinds { get; set; }

        public List<Emitter> Near { get; } = [];

        /// <summary>The emitters in whose patch the box is the middle one.</summary>
        public List<Emitter> Within { get; } = [];

        /// <summary>The targets to which the box radiates as a whole.</summary>
        public List<Target> Served { get; } = [];

        /// <summary>The targets that need its children.</summary>
        public List<Target> Waiting { get; } = [];

        public Level? Below { get; set; }
    }
}
