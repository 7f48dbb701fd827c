using System.Drawing;
using SwaGp.Cli.Figures;
using static SwaGp.Cli.Report.Markup;

namespace SwaGp.Cli.Report;

/// <summary>The stations by role, at true aspect with north up, each named on whichever side has room.</summary>
internal static class SplitMap
{
    private const float Padding = 50;
    private const double KilometresPerDegree = 111.195;

    public static Markup Draw(IReadOnlyList<SplitStation> all, bool inDegrees)
    {
        var stations = all.Where(station => double.IsFinite(station.X + station.Y)).ToList();
        if (stations.Count == 0)
        {
            return Empty;
        }

        var places = Kilometres(stations, inDegrees);
        var (west, north) = (places.Min(place => place.X), places.Max(place => place.Y));
        var (wide, tall) = (places.Max(place => place.X) - west, north - places.Min(place => place.Y));
        var scale = Math.Min(1020 / Math.Max(wide, 0.1), 860 / Math.Max(tall, 0.1));
        var frame = new RectangleF(0, 0, (float)Math.Max(300, wide * scale) + 2 * Padding, (float)(tall * scale) + 2 * Padding);
        var spots = places.ConvertAll(place => new PointF(
            (float)(frame.Width / 2 + (place.X - west - wide / 2) * scale),
            Padding + (float)((north - place.Y) * scale)
        ));

        var roles = stations.CountBy(station => station.Role).OrderByDescending(role => role.Value).ToList();
        var marks = stations.Zip(spots, (station, spot) =>
            Style.Mark(roles.FindIndex(role => role.Key == station.Role), spot.X, spot.Y, Html($"{station.Name}: {station.Role}"))
        );
        var bar = Axis.RoundStep(80 / scale);
        return Html(
            $"""
            {Style.Key(roles.Select((role, series) => (series, $"{role.Key} ({role.Value})")))}
            <svg viewBox="0 0 {frame.Width:0} {frame.Height:0}" width="{frame.Width:0}" height="{frame.Height:0}"
            role="img" aria-label="Stations">
            <rect width="100%" height="100%" rx="6" fill="#f7f8fa"/>{Names(stations, spots, frame)}{marks}
            <path d="M16 {frame.Height - 16:0}h{bar * scale:0.#}" stroke="#1c222b" stroke-width="3"/>
            <text x="{22 + bar * scale:0.#}" y="{frame.Height - 12:0}">{Axis.Format(bar)} km</text></svg>
            """
        );
    }

    private static List<(double X, double Y)> Kilometres(List<SplitStation> stations, bool inDegrees)
    {
        var parallel = Math.Cos(double.DegreesToRadians(stations.Average(station => station.Y)));
        return stations.ConvertAll(station =>
            inDegrees
                ? (Math.IEEERemainder(station.X - stations[0].X, 360) * parallel * KilometresPerDegree, station.Y * KilometresPerDegree)
                : (station.X / 1000, station.Y / 1000)
        );
    }

    /// <summary>A name that would cover another is left to its mark's tip.</summary>
    private static List<Markup> Names(List<SplitStation> stations, List<PointF> spots, RectangleF frame)
    {
        var taken = spots.ConvertAll(spot => new RectangleF(spot.X - 4, spot.Y - 4, 8, 8));
        var names = new List<Markup>();
        foreach (var (station, spot) in stations.Zip(spots))
        {
            var size = new SizeF(6.6f * station.Name.Length, 10);
            (float X, float Y)[] offsets =
            [
                (6, -5),
                (-6 - size.Width, -5),
                (-size.Width / 2, -16),
                (-size.Width / 2, 6),
                (4, -14),
                (4, 4),
                (-4 - size.Width, -14),
                (-4 - size.Width, 4),
            ];
            var box = offsets
                .Select(offset => new RectangleF(new PointF(spot.X + offset.X, spot.Y + offset.Y), size))
                .FirstOrDefault(box => frame.Contains(box) && !taken.Exists(box.IntersectsWith));
            if (!box.IsEmpty)
            {
                taken.Add(box);
                var (x, anchor) =
                    box.Left > spot.X ? (box.Left, "start")
                    : box.Right < spot.X ? (box.Right, "end")
                    : (spot.X, "middle");
                names.Add(Html($"""<text class="name" x="{x:0}" y="{box.Bottom - 1.5:0}" text-anchor="{anchor}">{station.Name}</text>"""));
            }
        }

        return names;
    }
}
