namespace EmCluster.Lateral.Elements.Meshing;

/// <summary>What lies in a cell, or bears on it.</summary>
internal sealed record Contents(Boundary[] Boundaries, Face[] Faces, Seed[] Seeds);

/// <summary>
/// Parts cells, the largest first, until each lies in one region and is as small as is asked of it. Nothing else is parted, so a corner
/// costs a few rings of elements round itself and no more.
/// </summary>
internal sealed class Refinement(Domain domain, Slabs slabs, SkinRule[] skins, ColumnTree columns, Core? core)
{
    /// <summary>Rounds of mending edges; what is left after them is still continuous, only coarser.</summary>
    private const int MostMendings = 40;

    /// <summary>A cell that is this many elements long stays whole, since its halves would be far smaller than is asked.</summary>
    private const double Slack = 1.25;

    private readonly Resolution resolution = domain.Resolution;
    private readonly double sliver = domain.Section.Sliver;
    private readonly PriorityQueue<(Cell Cell, Contents Contents), (double, int)> pending = new();
    private int queued;

    /// <summary>Parts the whole mesh, first along the ground; false if that takes more cells than are allowed.</summary>
    public bool Run(Cell whole, Contents contents, int mostCells)
    {
        Mark(whole.Left, whole.TopLeft, whole.BottomLeft, contents.Boundaries);
        Mark(whole.Right, whole.TopRight, whole.BottomRight, contents.Boundaries);
        var ground = domain.Section.Ground;
        Vertex OnGround(Wall wall) => wall.VertexAt(ground.Z(wall.X), sliver, isOnBoundary: true);
        whole.PartAlong(new(ground, isBoundary: true), OnGround(whole.Left), OnGround(whole.Right));
        whole.Parts[0].IsAir = true;
        Distribute(whole, contents);
        while (pending.TryDequeue(out var next, out _))
        {
            if (queued > 2 * mostCells)
            {
                return false;
            }

            if (Part(next.Cell, next.Contents))
            {
                Distribute(next.Cell, next.Contents);
            }
        }

        Mend(whole);
        return true;
    }

    /// <summary>Where both sides of a wall have corners that the other lacks, parts the cell that faces the middlemost of them.</summary>
    private static void Mend(Cell whole)
    {
        for (var round = 0; round < MostMendings; round++)
        {
            var staggered = Edge.Find(whole.Leaves()).All.FindAll(edge => edge.Before.Count > 1 && edge.After.Count > 1);
            if (staggered.Count == 0)
            {
                return;
            }

            foreach (var edge in staggered)
            {
                var choices =
                    from corner in edge.Before.Select(cell => cell.TopRight).Concat(edge.After.Select(cell => cell.TopLeft))
                    from cell in edge.Before.Concat(edge.After)
                    let side = Edge.SideOf(cell, cell.Right == edge.Cut ? 3 : 2)
                    let share = (corner.Z - side.From.Z) / (side.To.Z - side.From.Z)
                    where share is > 0 and < 1
                    orderby Math.Abs(share - 0.5)
                    select (cell, corner);

                // A floor that ends on a corner of the next wall ends the matter there, so later rounds reach farther for one.
                var (facing, start) = choices.First();
                _ = facing.Parts is [] && new FloorDesign(facing, [], mayBend: true).TryFrom(start, snap: 1.5 + round);
            }
        }
    }

    /// <summary>Gives a new wall a vertex wherever a boundary reaches it.</summary>
    private void Mark(Wall wall, Vertex top, Vertex bottom, Boundary[] boundaries)
    {
        foreach (var boundary in boundaries.Where(boundary => boundary.From <= wall.X && wall.X <= boundary.To))
        {
            var z = boundary.Curve.Z(wall.X);
            if (z > top.Z + 3 * sliver && z < bottom.Z - 3 * sliver)
            {
                wall.VertexAt(z, 3 * sliver, isOnBoundary: true);
            }
        }
    }

    private bool Part(Cell cell, Contents contents)
    {
        var spanning = Array.FindAll(contents.Boundaries, boundary => boundary.From <= cell.Left.X && boundary.To >= cell.Right.X);
        if (spanning.Length > 0)
        {
            PartAlong(cell, spanning.OrderBy(boundary => boundary.Curve.Z(cell.MiddleX)).ElementAt(spanning.Length / 2).Curve);
            return true;
        }

        var isUniform = contents is { Boundaries: [], Faces: [] };
        var needs = new Needs(cell, contents.Seeds, near: 4 * sliver);
        cell.IsInCore = core?.Holds(cell) ?? false;
        foreach (var skin in isUniform ? skins : [])
        {
            skin.Limit(cell, needs);
        }

        var (across, down) = (needs.CountAcross(), needs.CountDown());
        var isLens = cell.TopLeft == cell.BottomLeft && cell.TopRight == cell.BottomRight;
        var isTooWide = !isUniform || needs.HasCornerInside
            || (cell.Width > 8 * sliver && (isLens || across > Slack || !IsFollowed(cell, resolution.Digits)));
        var isTooTall = cell.Height > 8 * sliver && down > Slack;

        // Parting the longer way first keeps the cells round a seed square, and so few. Floors would only fan out from the tip of
        // a steep wedge, so that is parted by walls.
        var floor = new FloorDesign(cell, contents.Boundaries, mayBend: !isTooWide);
        if ((!isTooWide || (isTooTall && cell.Height > Math.Max(cell.Width, 1.5 * cell.Drop))) && PartLevel(cell, floor, needs, isTooTall))
        {
            return true;
        }

        if (isTooWide)
        {
            var wall = new Wall(columns.Split(cell.Left.X, cell.Right.X));
            cell.PartAt(wall);
            Mark(wall, cell.Parts[0].TopRight, cell.Parts[0].BottomRight, contents.Boundaries);
            return true;
        }

        var degree = resolution.DegreeFor(across, needs.IsRead);
        while (degree < resolution.Digits && !IsFollowed(cell, degree))
        {
            degree++;
        }

        cell.Degree = (degree, resolution.DegreeFor(down, needs.IsRead));
        return false;
    }

    private static void PartAlong(Cell cell, Curve boundary)
    {
        Vertex End(Wall wall, Vertex top, Vertex bottom)
        {
            var z = boundary.Z(wall.X);
            return wall.Between(top, bottom).Where(vertex => vertex.IsOnBoundary).Append(top).Append(bottom)
                .MinBy(vertex => Math.Abs(vertex.Z - z))!;
        }

        cell.PartAlong(new(boundary, isBoundary: true), End(cell.Left, cell.TopLeft, cell.BottomLeft),
            End(cell.Right, cell.TopRight, cell.BottomRight));
    }

    /// <summary>Parts at a corner on a side or, if the cell is too tall, at one of the middlemost edges of a grading down it.</summary>
    private static bool PartLevel(Cell cell, FloorDesign floor, Needs needs, bool isTooTall)
    {
        const int Tries = 3;
        double OffCentre(double position) => Math.Abs(position / cell.Height - 0.5);

        // A corner near the top or the bottom waits until the cell is small, or a thin cell would run all across it.
        var corners = needs.CornersOnSides.Select(corner => (corner, Off: OffCentre(cell.PositionOf(corner.X, corner.Z))));
        var due = corners.Where(entry => !isTooTall || entry.Off < 0.4).OrderBy(entry => entry.Off);
        if (due.Any(entry => floor.TryFrom(entry.corner, snap: 1)))
        {
            return true;
        }

        return isTooTall && new Grading(needs.Down).Divide(0, cell.Height).Skip(1).OrderBy(OffCentre).Take(Tries).Append(cell.Height / 2)
            .Any(position => floor.TryAt(position / cell.Height));
    }

    /// <summary>
    /// Whether polynomials of a degree follow the cell's top and bottom closely, beside the thinnest thing that they bound.
    /// </summary>
    private bool IsFollowed(Cell cell, int degree) => IsFollowed(cell, cell.Top, degree) && IsFollowed(cell, cell.Bottom, degree);

    private bool IsFollowed(Cell cell, Floor floor, int degree)
    {
        var misfit = floor.Curve.Misfit(cell.Left.X, cell.Right.X, degree);
        if (misfit < sliver)
        {
            return true;
        }

        var x = cell.MiddleX;
        var z = floor.Curve.Z(x);
        var thickness = cell.Bottom.Curve.Z(x) - cell.Top.Curve.Z(x);
        if (!floor.IsBoundary)
        {
            // A floor within a region only has to stay inside it.
            return misfit < 0.05 * thickness;
        }

        var stack = slabs.StackAt(x);
        var below = Math.Max(0, Slabs.StratumAt(stack, x, z + sliver));
        var skin = skins.Min(rule => rule.LengthIn(stack[below].Region));
        thickness = Math.Min(thickness, below > 0 ? z - stack[below - 1].Top.Z(x) : skin);
        thickness = Math.Min(thickness, below + 1 < stack.Length ? stack[below + 1].Top.Z(x) - z : thickness);

        // Far from the survey it is enough that no cell is turned inside out.
        var allowance = resolution.PerThickness * Math.Pow(1 + 10 * domain.Outside(cell.Left.X, cell.Right.X) / domain.Size, 2);
        return misfit < Math.Min(allowance, 0.05) * thickness;
    }

    private void Distribute(Cell parent, Contents contents)
    {
        foreach (var (which, part) in parent.Parts.Index())
        {
            var isByWall = parent.Parts[0].Right != parent.Right;
            var own = isByWall ? Beside(part, contents) : AboveOrBelow(parent, isAbove: which == 0, contents);
            own = own with { Seeds = Seed.Relevant(contents.Seeds, part, near: 4 * sliver) };
            pending.Enqueue((part, own), (-Math.Max(part.Width, part.Height), queued++));
        }
    }

    private static Contents Beside(Cell part, Contents contents) => contents with
    {
        Boundaries = Array.FindAll(contents.Boundaries, boundary => boundary.From < part.Right.X && boundary.To > part.Left.X),
        Faces = Array.FindAll(contents.Faces, face => face.X > part.Left.X && face.X < part.Right.X),
    };

    private Contents AboveOrBelow(Cell parent, bool isAbove, Contents contents)
    {
        var floor = parent.Parts[0].Bottom.Curve;
        bool Holds(Boundary boundary)
        {
            var x = (Math.Max(boundary.From, parent.Left.X) + Math.Min(boundary.To, parent.Right.X)) / 2;
            return boundary.Curve != floor && boundary.Curve.Z(x) < floor.Z(x) == isAbove;
        }

        return contents with
        {
            Boundaries = Array.FindAll(contents.Boundaries, Holds),
            Faces = Array.FindAll(contents.Faces, face =>
                isAbove ? face.Top < floor.Z(face.X) - 4 * sliver : face.Bottom > floor.Z(face.X) + 4 * sliver),
        };
    }
}
